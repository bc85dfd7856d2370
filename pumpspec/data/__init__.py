"""Tables of pipes, materials, fittings, liquids, consumers and motors, and the functions that look them up.

Each table is a TOML file that names its source. Values are converted to SI as they are read.
"""
