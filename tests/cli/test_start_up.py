import subprocess
import sys

from tests.support import LINE

SCRIPT = """
import sys
from pumpspec.__main__ import main
try:
    main()
except SystemExit:
    pass
import numpy
print("numpy.testing._private" in sys.modules, end=" ")
numpy.testing.assert_equal(1, 1)
print("numpy.testing._private" in sys.modules)
"""


def test_an_idle_module_loads_only_when_it_is_used(write):
    run = subprocess.run([sys.executable, "-c", SCRIPT, "check", write(LINE)], capture_output=True, encoding="utf-8")
    assert run.stdout.splitlines()[-1] == "False True"


def test_the_quick_end_keeps_the_status_and_lets_libraries_clean_up(tmp_path):
    script = f"""
import atexit, pathlib, sys
import pumpspec.__main__ as command
def main():
    atexit.register(pathlib.Path({str(tmp_path / "cleaned")!r}).touch)
    sys.exit(1)
command.main = main
command.as_process()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (1, "")
    assert (tmp_path / "cleaned").exists()
