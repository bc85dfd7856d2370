"""Pure formulas on numbers and arrays. Nothing here knows a spec, a file or a language.

A `@formula` is called in the units that its docstring states, which are SI except for a few such as rpm and kWh. Trade
units named in the decorator, such as m³/h, are only those in which its body works and the memorial prints it.
"""
