import json

import pytest
from pypdf import PdfReader
from pytest import approx

from pumpspec.diff.attribution import shapley
from tests.support import LINE, PARABOLA, on_system

PIPE = "    - {{series: pvc_soldavel, size: 40 mm, length: {} m}}\n"


@pytest.fixture
def diff(write, cli):
    def diff(old, new, *options):
        done = cli("diff", write(old, "old.yaml"), write(new, "new.yaml"), *(options or ("--format", "json")))
        return done if options else json.loads(done.stdout)

    return diff


def causes(report, path):
    result = next(each for each in report["results"] if each["path"] == path)
    return result, {cause["path"]: cause["delta"] for cause in result["causes"]}


def test_wording_is_no_change(diff):
    new = "# a comment\n" + LINE.replace("6 m3/h", "100 L/min").replace("40 mm", "DE 40").replace(
        "check_valve, exit", "Saída, retenção"
    )
    report = diff(LINE, new + "site: {gravity: 9.80665 m/s2}\nfluid: {name: água}")
    assert (report["state"], report["inputs"], report["results"], report["checks"]) == ("unchanged", [], [], [])


def test_an_insertion_is_one_change(diff):
    def with_pipes(*lengths):
        return LINE.replace("pumps:", "".join(map(PIPE.format, lengths)) + "pumps:")

    assert [each["path"] for each in diff(with_pipes(1, 2, 3), with_pipes(9, 1, 2, 3))["inputs"]] == [
        "discharge.pipes[1]"
    ]
    (added,) = diff(LINE, LINE.replace("[check_valve", "[union, check_valve"))["inputs"]
    assert (added["path"], added["old"]) == ("discharge.pipes[0].fittings[0]", None)
    new = LINE.replace("35 m", "36 m").replace(
        "  pipes:\n", "  pipes:\n    - {inner_diameter: 50 mm, material: steel, length: 1 m}\n"
    )
    assert [each["path"] for each in diff(LINE, new)["inputs"]] == ["discharge.pipes[0]", "discharge.pipes[1].length"]


def test_shapley_shares_an_interaction_equally():
    # f = x·y, from (1, 1) to (3, 2): x gains 2 or 4, and y gains 1 or 3.
    assert shapley(2, lambda chosen: (3 if 0 in chosen else 1) * (2 if 1 in chosen else 1)) == approx([3, 2])


def test_the_shares_add_up_to_the_change(diff):
    old = LINE.replace("length", "unit_loss: 10 m/100m\n      length")
    report = diff(old, old.replace("18 m", "21 m").replace("35 m", "46 m") + "project: {title: a}")
    assert causes(report, "design.head")[1] == approx({"discharge.level": 3, "discharge.pipes[0].length": 1.1})
    for result in report["results"]:
        assert sum(cause["delta"] for cause in result["causes"]) == approx(result["new"] - result["old"])


def test_many_changes_are_grouped_by_section(diff):
    old, new = (
        LINE.replace("pumps:", "".join(PIPE.format(n * step) for n in range(1, 10)) + "pumps:") for step in (1, 11)
    )
    assert set(causes(diff(old, new.replace("-2 m", "-3 m")), "design.head")[1]) == {"discharge.pipes", "suction.level"}


def test_a_key_and_its_replacement_act_as_one(diff):
    new = LINE.replace("flow: 6 m3/h", "daily_volume: 168 m3").replace("18 m", "20 m")
    assert causes(diff(LINE, new), "design.head")[1].keys() == {"demand", "discharge.level"}


def test_changes_with_no_design_in_between_act_together(diff):
    new = on_system().replace("30 m,", "70 m,").replace("[60, 0", "[110, 0")
    result, shares = causes(diff(on_system(), new), "operating_point.flow")
    assert (result["together"], shares) == (True, {})
    assert "agem em conjunto" in diff(on_system(), new, "--format", "text").stdout


def test_a_change_that_scenarios_inherit_is_listed_once(diff):
    old = LINE + "scenarios: {a: {fluid: {temperature: 50 °C}}}"
    report = diff(old, old.replace("18 m", "19 m").replace("50 °C", "60 °C"))
    assert [each["path"] for each in report["inputs"]] == ["discharge.level", "scenarios.a.fluid.temperature"]


def test_checks_come_first_and_decide_the_exit_status(diff):
    narrow, longer = LINE.replace("40 mm", "25 mm"), LINE.replace("35 m", "36 m")
    changes = [(check["id"], check["old"], check["new"]) for check in diff(LINE, narrow)["checks"]]
    assert ("discharge_velocity", "pass", "fail") in changes
    text = diff(LINE, narrow, "--language", "en").stdout
    assert text.index("Checks") < text.index("Equipment") < text.index("Results") < text.index("Inputs")
    runs = [
        (LINE, narrow, "regression"),
        (narrow, LINE, "regression"),
        (LINE, longer, "regression"),
        (LINE, longer, "change"),
        (LINE, LINE, "change"),
    ]
    assert [diff(old, new, "--fail-on", rule).exit_code for old, new, rule in runs] == [1, 0, 0, 1, 0]
    assert diff(LINE, narrow, "--format", "text").exit_code == 0


def test_markdown_keeps_the_users_text_as_text(diff):
    text = diff(LINE, LINE + "project: {title: '<img src=x> | [a](http://b) @c `d`'}", "--format", "markdown").stdout
    assert "&lt;img src=x&gt; \\| \\[a\\](http:&#8203;//b) @&#8203;c \\`d\\`" in text


def test_the_revision_note_draws_both_designs(diff):
    assert diff(on_system(), on_system().replace("30 m,", "35 m,"), "--format", "pdf", "-o", "note.pdf").exit_code == 0
    text = " ".join(page.extract_text() for page in PdfReader("note.pdf").pages)
    assert all(words in text for words in ("Sistema, antes", "Sistema, depois", "Vazão de operação"))


def test_fittings_counted_or_repeated_are_the_same(diff):
    repeated, counted = (
        LINE.replace("exit", each) for each in ("elbow_90, exit, elbow_90", "{type: elbow_90, count: 2}, exit")
    )
    assert diff(repeated, counted)["state"] == "unchanged"


def test_a_pump_is_compared_with_itself_after_an_insertion(diff):
    report = diff(on_system("name: A"), on_system("name: A").replace("pumps: [", f"pumps: [{{name: B, {PARABOLA}}}, "))
    assert causes(report, "pumps[0].efficiency")[0]["old"] is None
    assert causes(report, "pumps[1].efficiency")[0]["old"] == approx(0.8)
