"""What changed between two revisions of a design, and what that did to it."""
