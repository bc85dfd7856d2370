import os
import signal
import subprocess
import sys
import time
from pathlib import Path, PureWindowsPath

import pytest

from pumpspec.cli import batch
from tests.support import LINE, needs_engine

posix_only = pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")


def test_specs_of_one_name_get_distinct_outputs():
    stems = batch.output_stems(["x/a.yaml", "x/a.toml", "x/y/A.yaml", "x/b.yaml", "x/a.yaml.yml"])
    assert len({str(stem).casefold() for stem in stems}) == 5
    assert stems[3] == Path("b")


def test_even_on_two_drives(monkeypatch):
    monkeypatch.setattr(batch, "absolute", PureWindowsPath)
    stems = batch.output_stems([r"C:\obra\a.yaml", r"D:\obra\a.yaml", r"\\nas\eng\a.yaml", r"D:\b.yaml"])
    assert stems == [Path("C/obra/a"), Path("D/obra/a"), Path("nas/eng/a"), Path("b")]


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert [batch.worker_count(128, 100), batch.worker_count(128, 3)] == [61, 3]


def started(preparation, *arguments):
    # Tests that run in the background inherit an ignored Ctrl-C.
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    script = f"{heed}\n{preparation}\nfrom pumpspec.__main__ import main\nmain()"
    return subprocess.Popen([sys.executable, "-c", script, *arguments], stderr=subprocess.PIPE, encoding="utf-8")


@posix_only
@pytest.mark.parametrize("module", ["pydantic", "jinja2"], ids=["at start-up", "in a late import"])
def test_ctrl_c_prints_no_traceback(write, module):
    press = f"import signal, sys; sys.addaudithook(lambda event, about: event == 'import' and about[0] == '{module}' and signal.raise_signal(2))"
    process = started(press, "build", write(LINE), "--format", "html")
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130


@posix_only
def test_ctrl_c_does_not_wait_for_the_workers_and_leaves_no_draft(write):
    stuck = "import multiprocessing, os, time; multiprocessing.set_start_method('fork'); os.fsync = lambda file: time.sleep(90)"
    process = started(stuck, "build", *(write(LINE, f"{n}.yaml") for n in range(6)), "--format", "json", "-j", "2")
    while process.poll() is None and not list(Path("build").glob(".*.tmp")):
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert (process.returncode, list(Path("build").iterdir())) == (130, [])


@posix_only
def test_ctrl_c_leaves_no_fonts_in_the_temporary_folder(write, tmp_path, monkeypatch):
    needs_engine("weasyprint")
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    stuck = "import multiprocessing, time, weasyprint; multiprocessing.set_start_method('fork'); weasyprint.HTML.write_pdf = lambda *_, **__: (open('laying-out', 'w').close(), time.sleep(90))"
    process = started(stuck, "build", write(LINE, "a.yaml"), write(LINE, "b.yaml"), "--engine", "weasyprint", "-j", "2")
    while process.poll() is None and not Path("laying-out").exists():
        time.sleep(0.05)
    assert list(temporary.iterdir())
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=60)
    assert (process.returncode, list(temporary.iterdir())) == (130, [])
