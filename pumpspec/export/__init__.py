"""Writes a design, or pump data, in the formats of other programs."""
