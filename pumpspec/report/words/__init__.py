"""All the text that a reader sees, and how numbers are written. Each language has a folder of phrases."""
