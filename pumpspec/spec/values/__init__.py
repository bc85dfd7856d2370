"""Reads single values as people type them: numbers, quantities with units, pipe sizes and names."""
