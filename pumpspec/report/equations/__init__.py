"""Prints traced numbers as equations, in symbols and in figures."""
