"""The figures of the memorial, as inline SVG."""
