"""Lays the memorial's HTML out on pages, as a PDF."""
