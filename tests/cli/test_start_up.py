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
