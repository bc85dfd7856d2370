import ast
from collections import defaultdict

from tests.support import ROOT


def test_no_two_classes_have_one_name():
    files_by_name = defaultdict(list)
    for file in (ROOT / "pumpspec").rglob("*.py"):
        for statement in ast.parse(file.read_text(encoding="utf-8")).body:
            if isinstance(statement, ast.ClassDef):
                files_by_name[statement.name.lstrip("_")].append(file.name)
    assert len(files_by_name) > 200
    assert {name: files for name, files in files_by_name.items() if len(files) > 1} == {}
