"""Turns pump curves, in the forms that engineers have them, into the pumps of a catalogue.

`layouts` reads each file as `series` of points, one for each quantity of each pump. `pumps` gathers the series of all
the files into pumps, and has `smoothing` thin those that were traced from a chart.
"""
