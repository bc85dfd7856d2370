"""Pump curves and catalogues, from inline text, CSV or a workbook."""
