"""Presents results: as words, JSON, HTML and PDF. It computes nothing of the design."""
