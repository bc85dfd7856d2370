"""The built-in templates stay readable in a diff."""

import re

import pytest

from pumpspec.report.html.overrides import template_folder

TEMPLATES = sorted(template_folder().iterdir())


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_a_template_has_short_lines_and_says_what_it_and_its_macros_are_for(path):
    source = path.read_text("utf-8")
    assert [line for line in source.splitlines() if len(line) > 120] == []
    assert source.startswith("{# ")
    assert re.findall(r"(?<!#\})\n *\{%-? macro (\w+)", source) == []
