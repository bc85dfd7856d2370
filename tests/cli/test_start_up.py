import subprocess
import sys

from tests.support import LINE

SCRIPT = """
import sys
from pumpspec.__main__ import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""
NOT_FOR_A_CHECK = (
    *("jinja2", "matplotlib", "weasyprint", "plutoprint", "docx", "openpyxl", "babel", "rich", "watchfiles"),
    *("multiprocessing", "pumpspec.diff", "pumpspec.export", "pumpspec.catalog.importing", "pumpspec.cli.ci_formats"),
    *("pumpspec.report.rendering", "pumpspec.report.html", "pumpspec.report.pdf", "pumpspec.report.equations"),
)


def test_a_check_does_not_import_what_only_other_commands_need(write):
    run = subprocess.run([sys.executable, "-c", SCRIPT, "check", write(LINE)], capture_output=True, encoding="utf-8")
    modules = set(run.stderr.split())
    assert run.returncode == 0
    assert "pumpspec.pipeline" in modules
    assert modules.intersection(NOT_FOR_A_CHECK) == set()
