"""Whole-process timings. Run them with `python3 dev.py bench`."""
