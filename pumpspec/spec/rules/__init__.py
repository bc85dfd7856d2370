"""Checks that involve several sections of a spec, and the look-ups that those checks share with the stages.

`sections.problems_between_sections` runs the rules for one case. A rule is a function that yields `Problem`s.
"""
