"""The keys of a spec, section by section."""
