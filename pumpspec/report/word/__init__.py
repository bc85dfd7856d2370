"""Converts the memorial to a Word document, from the same HTML as the PDF.

`conversion` runs the steps. `reading` turns the HTML into the paragraphs and tables of `content`, with help from
`look`, `tables`, `equations` and `pictures`. `references` adds Word's own numbering and cross-references. `writing` and
`styles` turn the result into XML, which `package` stores in the .docx. Lengths are in points throughout.
"""
