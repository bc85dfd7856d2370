"""Pure formulas on numbers and arrays. Nothing here knows a spec, a file or a language."""
