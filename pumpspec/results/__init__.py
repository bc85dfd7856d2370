"""The results of a design, under the paths of the public contract."""
