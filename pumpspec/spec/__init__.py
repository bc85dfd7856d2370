"""Reads a spec file into a frozen `Spec` in SI units, or reports each error with its file and line.

Start at `loading.load`. `reading/` parses the text, `values/` reads numbers and units, `models/` declares the keys,
`rules/` checks what spans several sections, and `tables/` reads pump curves and surveys.
"""
