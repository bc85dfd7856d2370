"""The keys of a spec, declared section by section as pydantic models.

Every number is held in SI. The text given to `key` is printed in the spec reference and the JSON Schema, whereas the
docstrings are for developers only.
"""
