"""Every command that writes leaves a write-protected file alone, and writes through a link."""

import os
from pathlib import Path

import pytest

from tests.support import LINE

CURVE = "model,flow (m3/h),head (m)\nA,0,30\nA,5,28\nA,10,22\nA,15,12\n"
COMMANDS = {
    "results": "results spec.yaml -o out/spec.json",
    "build": "build spec.yaml --format json -o out",
    "export": "export spec.yaml --to bom -o out/spec.csv",
    "diff": "diff spec.yaml spec.yaml --format json -o out/spec.json",
    "schema": "schema -o out/spec.json",
    "catalog": "catalog import curve.csv --speed 3500rpm --impeller 150mm -o out/spec.csv",
}
needs_links = pytest.mark.skipif(os.name == "nt", reason="Windows lets few users make links")


@pytest.fixture(params=COMMANDS.values(), ids=COMMANDS)
def command(request, write):
    """Return the arguments of a command, and the file that it writes."""
    write(LINE)
    write(CURVE, "curve.csv")
    Path("out").mkdir()
    return request.param.split(), Path("out/spec.csv" if request.param.endswith(".csv") else "out/spec.json")


def test_a_write_protected_file_is_kept(cli, command):
    arguments, output = command
    output.write_text("signed")
    output.chmod(0o444)
    result = cli(*arguments)
    assert result.exit_code == 2 and "write-protected" in result.output
    assert output.read_text() == "signed" and list(output.parent.iterdir()) == [output]


@needs_links
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_link_is_written_through(cli, command, link):
    arguments, output = command
    target = Path("shared.txt").absolute()
    target.write_text("old")
    target.chmod(0o640)
    link(output, target)
    assert cli(*arguments).exit_code == 0
    assert output.samefile(target) and target.read_bytes() != b"old" and target.stat().st_mode & 0o777 == 0o640


@needs_links
def test_a_link_to_another_spec_is_refused(cli, write, command):
    arguments, output = command
    output.symlink_to(Path(write(LINE, "other.yaml")).absolute())
    assert cli(*arguments).exit_code == 2
    assert Path("other.yaml").read_text() == LINE


@needs_links
def test_a_link_to_nothing_is_followed_and_a_loop_is_refused(cli, write):
    Path("new.json").symlink_to("target.json")
    Path("loop.json").symlink_to("loop.json")
    assert cli("schema", "-o", "new.json").exit_code == 0 and Path("target.json").is_file()
    assert cli("schema", "-o", "loop.json").exit_code == 2 and Path("loop.json").is_symlink()
