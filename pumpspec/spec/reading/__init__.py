"""Reads YAML and TOML files into trees of nodes, each of which knows its file, line and column."""
