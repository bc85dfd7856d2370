"""Reads each format of workbook as sheets of text cells, so that one parser serves workbooks and CSV alike."""
