"""Brings an office's copy of a released template up to date, in memory, with the office's edits carried over.

`releases` finds the template that was copied. `pieces` cuts it, the copy and today's template into tags and words,
`alignment` pairs those, and `merge` makes the office's edits to today's template. `renames` lists the names that have
changed, for the edits that use them.
"""
