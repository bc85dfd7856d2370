"""The progress line. No test measures time: the line is told the time, and the thread is waited for."""

import io
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from pumpspec import progress
from pumpspec.cli import progress_display, streams
from pumpspec.cli.language import language_from_arguments
from pumpspec.cli.progress_display import OFF_VARIABLE, ProgressLine, showing_progress
from pumpspec.messages import msg
from pumpspec.progress import Step
from tests.support import LINE


class Log(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Event()

    def flush(self):
        if self.getvalue():
            self.written.set()


class Terminal(Log):
    def isatty(self):
        return True

    def screen(self):
        """Return the lines that a person sees."""
        lines = []
        for text in self.getvalue().split("\n"):
            line = ""
            for overwriting in text.split("\r"):
                line = overwriting + line[len(overwriting) :]
            lines.append(line.rstrip())
        return lines


def test_a_log_gets_a_line_at_two_seconds_and_then_one_every_thirty():
    line = ProgressLine(log := Log(), [Step("building", 10, 3), Step("solving")], launched=100, now=100.5)
    for now in (101, 101.9, 102, 103, 131.9, 132, 133):
        line.draw(now)
    line.wipe()
    assert log.getvalue() == "pumpspec: building 3/10: solving (2 s)\npumpspec: building 3/10: solving (32 s)\n"


def test_after_a_slow_start_there_is_still_time_to_refuse_a_spec():
    line = ProgressLine(log := Log(), [], launched=0, now=5)
    line.draw(5.9)
    assert log.getvalue() == ""
    line.draw(6)
    assert log.getvalue() == "pumpspec: working (6 s)\n"


def test_a_terminal_gets_one_line_that_is_rewritten_and_wiped():
    steps = [Step("checking", 1), Step("reading the spec")]
    line = ProgressLine(terminal := Terminal(), steps, launched=0, now=0)
    line.draw(2)
    assert terminal.screen() == ["pumpspec: checking: reading the spec (2 s)"]
    steps[1] = Step("solving")
    line.draw(3)
    assert terminal.screen() == ["pumpspec: checking: solving (3 s)"]
    line.wipe()
    assert terminal.screen() == [""]
    assert terminal.getvalue().endswith("\r")
    assert "\x1b" not in terminal.getvalue()


def test_a_long_line_never_wraps():
    ProgressLine(terminal := Terminal(), [Step("x" * 200), Step("solving")], launched=0, now=0).draw(2)
    (shown,) = terminal.screen()
    assert (len(shown), shown[-14:]) == (79, " solving (2 s)")


def test_a_name_from_a_spec_stays_on_its_line_and_gives_no_order_to_a_runner():
    ProgressLine(log := Log(), [Step("a\n::error::b ##[c")], launched=0, now=0).draw(2)
    assert log.getvalue() == "pumpspec: a ::error::b ## [c (2 s)\n"


def test_a_closed_stream_is_no_error():
    class Closed(Terminal):
        refusals = 0

        def write(self, text):
            self.refusals += self.closed
            return super().write(text)

    line = ProgressLine(terminal := Closed(), [], launched=0, now=0)
    terminal.close()
    line.draw(2)
    line.wipe()
    assert terminal.refusals > 0


@pytest.fixture
def due_at_once(monkeypatch):
    monkeypatch.delenv(OFF_VARIABLE)
    monkeypatch.setattr(progress_display, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress_display, "_LEAST_QUIET_SECONDS", 0)


def test_the_line_appears_during_one_long_call_and_makes_way_for_an_error(due_at_once, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    threads = threading.active_count()
    with language_from_arguments(["--language", "pt-BR"]), showing_progress():
        with progress_display.progress_paused():
            assert threading.active_count() == threads
        assert terminal.written.wait(60)
        streams.complain(msg("error"))
        assert threading.active_count() == threads
    assert "\rpumpspec: trabalhando (" in terminal.getvalue()
    assert terminal.screen() == ["erro", ""]


def test_ctrl_c_wipes_the_line(due_at_once, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with pytest.raises(KeyboardInterrupt), showing_progress():
        assert terminal.written.wait(60)
        raise KeyboardInterrupt
    assert terminal.screen() == [""]


def test_the_variable_turns_it_off(due_at_once, monkeypatch):
    monkeypatch.setenv(OFF_VARIABLE, "1")
    threads = threading.active_count()
    with showing_progress():
        assert threading.active_count() == threads


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("check a.yaml b.yaml", {"checking", "reading the spec", "solving"}),
        ("build a.yaml --format json,html", {"building", "writing the JSON", "writing the HTML"}),
        ("build a.yaml b.yaml --format json --jobs 2", {"building"}),
        ("explain a.yaml design.head", {"solving"}),
        ("export a.yaml --to bom", {"exporting"}),
        ("diff a.yaml b.yaml", {"solving the designs in between"}),
        ("catalog check curve.csv", {"reading the curves", "auditing the curves"}),
    ],
)
def test_commands_name_their_steps(cli, write, monkeypatch, command, expected):
    write(LINE, "a.yaml")
    write(LINE.replace("35 m", "45 m"), "b.yaml")
    write("Q (m3/h);H (m)\n0;30\n3;28\n6;25\n9;20\n", "curve.csv")
    names = set()
    monkeypatch.delenv(OFF_VARIABLE)
    monkeypatch.setattr(progress, "Step", lambda name, total=None: names.add(name) or Step(name, total))
    assert cli(*command.split()).exit_code == 0
    assert names >= expected


# Solving waits until the line has been drawn, unless there is no line.
SLOW_COMMAND = """
import threading
from pumpspec.__main__ import main
from pumpspec.cli import outcome, progress_display as display

display._QUIET_SECONDS = display._LEAST_QUIET_SECONDS = 0
solving, drawn, draw, solve = threading.Event(), threading.Event(), display.ProgressLine.draw, outcome.solve
display.ProgressLine.draw = lambda line, now: solving.is_set() and (draw(line, now), drawn.set())
outcome.solve = lambda spec: (solving.set(), display._drawer and drawn.wait(60), solve(spec))[-1]
main()
"""


def run_slowly(*arguments):
    """Run the command with its standard output in `out.txt`, and its standard error there too or in `errors.txt`."""
    *arguments, errors_file = arguments
    variables = {name: value for name, value in os.environ.items() if name != OFF_VARIABLE}
    with Path("out.txt").open("ab") as output, Path(errors_file).open("ab") as errors:
        command = [sys.executable, "-c", SLOW_COMMAND, *arguments]
        subprocess.run(command, stdout=output, stderr=errors, env=variables, check=True)
    return Path("out.txt").read_text("utf-8")


def test_progress_goes_to_standard_error_only(write):
    assert json.loads(run_slowly("results", write(LINE), "errors.txt"))["status"]
    assert Path("errors.txt").read_text("utf-8").startswith("pumpspec: solving (")


def test_json_stays_valid_when_both_streams_go_to_one_file(write):
    assert json.loads(run_slowly("results", write(LINE), "out.txt"))["status"]


def test_a_log_of_both_streams_shows_the_progress_of_a_check(write):
    assert run_slowly("check", write(LINE), "out.txt").startswith("pumpspec: checking: solving (")
