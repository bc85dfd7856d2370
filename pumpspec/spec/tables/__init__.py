"""Reads pump curves, catalogues and surveys from inline text, CSV files and workbooks.

A table is read in four steps:

1. `formats` turns a file into a `Grid` of text cells for each sheet.
2. `headings`, `leaflet_headings` or `survey_headings` finds the header, and says what each column holds.
3. `body` separates the data rows from the totals and notes around them, and `numeric` converts their cells to SI.
   `curve_rows` or `survey_rows` then judges, by their numbers, the rows that are labelled as something else.
4. `catalog` groups the rows into pump curves, or `survey` makes a ground profile of them.

A *measure* changes along a pump's curve, as its head does. A *fact* holds for the whole curve, as its model does.
A *leaflet* is a maker's selection table, with a row for each model and a column for each head.
"""
