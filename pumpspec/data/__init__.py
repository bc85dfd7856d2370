"""Pipe, material, fitting, consumer and motor tables, as data files that name their source, and their look-ups."""
