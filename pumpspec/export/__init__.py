"""A design, or pump data, in the formats of other programs."""
