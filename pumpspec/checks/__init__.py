"""Judges the results of the stages.

Each check is a function that yields findings, usually one for each case and each pipe or pump. Its worst finding is its
verdict, and a check that yields nothing does not apply. A check that would pass only by a favourable guess is
`not_checked`. Findings hold keys and numbers; the report chooses the words.
"""
