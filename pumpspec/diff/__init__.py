"""Finds what changed between two revisions of a design, and what that did to its results.

`comparison` compares two solved designs, using `changes` for their inputs and `attribution` for the causes of each
change of a result. `narrative` words a comparison, and `formats` and `note` lay it out. For `--against`, `revisions`
pairs the specs of the work tree with those of a git revision, which it reads through `snapshot` and `git`.
"""
