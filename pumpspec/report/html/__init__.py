"""Renders the memorial as HTML from its templates. The PDF and the Word file are made from this HTML."""
