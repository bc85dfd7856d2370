"""No message lacks its Portuguese. The source is read, so that one which no test provokes is held too."""

import ast
import pickle
import re
import string
from pathlib import Path

import pytest
import typer

import pumpspec
from pumpspec.cli.main import app
from pumpspec.messages import Foreign, joined, msg, reason_of
from pumpspec.report.words.messages import table, translated
from pumpspec.spec.tables.catalog import CURVE_COLUMNS
from pumpspec.spec.tables.pump_data import FACTS, MEASURES
from pumpspec.spec.values.dimensions import DIMENSIONS

ROOT = Path(pumpspec.__file__).parent
TREES = {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8")) for path in ROOT.rglob("*.py")}
PORTUGUESE = table("pt-BR", "messages")
# Which arguments a person reads.
SINKS = {"invalid": (0, 1), "Problem": (0, 1), "Fault": (1,), "only_with": (1,), "needs": (0,), "at_most": (1,)}
SINKS |= dict.fromkeys(("refuse", "complain", "GitError", "Unreadable", "EngineUnavailable", "UnknownPath"), (0,))
PROSE = re.compile(r"(?:^|[ (])(?:an?|the|is|are|of|has|no|not|to|or|and|with|must|needs?|it|its|give|use) [\w`{]")
# The references and the starters are in English, and help has a test of its own. The rest is not for users.
NOT_MESSAGES = {"key", "Published", "_velocity", "Option", "Argument", "Typer", "AttributeError", "xpath", "search"}
NOT_MESSAGE_FILES = {"report/schemas.py", "cli/starters.py", "spec/tables/vocabulary.py"}
NOT_MESSAGE_TEXTS = ("there is no PDF engine", "cannot tell the format", "Table of Contents", "the template's")


def callee(node):
    return ast.unparse(node.func).split(".")[-1] if isinstance(node, ast.Call) else None


def calls(*names):
    return [node for tree in TREES.values() for node in ast.walk(tree) if callee(node) in names]


def fields(template):
    parts = string.Formatter().parse(template)
    return {(name, "" if style in ("term", "the") else style, how) for _, name, style, how in parts if name is not None}


def has_words(template):
    literal = "".join(part[0] for part in string.Formatter().parse(template))
    return bool(re.search("[A-Za-z]{2}", re.sub(r"`.*?`|\bmm\b", "", literal)))


def bare_texts(node, skipped=()):
    """Literals outside `msg`. An f-string comes whole."""
    if (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)) or callee(node) in skipped:
        return
    if isinstance(node, ast.JoinedStr):
        yield "".join(each.value if isinstance(each, ast.Constant) else "{}" for each in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    children = node.keywords if callee(node) == "msg" else ast.iter_child_nodes(node)
    for child in (
        each for each in children if not isinstance(node, ast.JoinedStr) or not isinstance(each, ast.Constant)
    ):
        yield from bare_texts(child, skipped)


def test_every_message_has_a_translation_and_every_translation_a_message():
    templates = {call.args[0].value for call in calls("msg")}
    assert len(templates) > 600
    assert {each for each in templates if has_words(each)} - set(PORTUGUESE) == set()
    assert set(PORTUGUESE) - templates == set()


def test_placeholders_agree():
    for call in calls("msg"):
        template = call.args[0].value
        assert {name for name, _, _ in fields(template)} == {each.arg for each in call.keywords}, template
        assert fields(PORTUGUESE.get(template, template)) == fields(template), template
    foreign = table("pt-BR", "foreign")
    assert any("{}" in pattern for pattern in foreign)
    for pattern, wording in foreign.items():
        assert "{}" not in pattern or all(int(n) < pattern.count("{}") for n, _, _ in fields(wording)), pattern


def test_no_error_is_raised_with_a_bare_literal():
    arguments = [call.args[n] for call in calls(*SINKS) for n in SINKS[callee(call)] if n < len(call.args)]
    assert len(arguments) > 200
    literals = [each for each in arguments if isinstance(each, ast.Constant | ast.JoinedStr)]
    assert [text for each in literals for text in bare_texts(each) if text] == []


def test_no_english_sentence_stands_outside_a_message():
    texts = [
        (file, text)
        for file, tree in TREES.items()
        if file not in NOT_MESSAGE_FILES
        for text in bare_texts(tree, NOT_MESSAGES)
    ]
    prose = [(file, text) for file, text in texts if PROSE.search(text) and text not in DIMENSIONS]
    assert prose, "the known exceptions should have been found"
    assert [(file, text) for file, text in prose if not text.startswith(NOT_MESSAGE_TEXTS)] == []


def test_every_name_that_a_message_takes_is_a_term():
    lists = {call.args[0].value for call in calls("listed") if isinstance(call.args[0], ast.Constant)}
    assert {*DIMENSIONS, *CURVE_COLUMNS, *FACTS, *MEASURES, *lists} - set(table("pt-BR", "terms")) == set()


def helps(command):
    for each in (command, *command.params):
        yield from filter(None, (each.help or "").split("\n"))
    for each in getattr(command, "commands", {}).values():
        yield from helps(each)


def test_every_command_and_flag_has_its_help_translated():
    lines = set(helps(typer.main.get_command(app)))
    assert len(lines) > 50
    assert [line for line in lines if translated(Foreign(line), "pt-BR") == line] == []


@pytest.mark.parametrize(
    ("message", "english", "portuguese"),
    [
        (msg("the solution freezes at {coldest:.1f} °C", coldest=-7.46), "at -7.5 °C", "a solução congela a -7,5 °C"),
        (msg("write {text} % or {value:g}", text="75", value=0.75), "75 % or 0.75", "escreva `75 %` ou `0.75`"),
        (msg("this row has no {name}", name="flow"), "has no flow", "esta linha não informa a vazão"),
        (msg("{file} has no sheet {name}", file="flow", name="{head}"), "sheet {head}", "flow não tem a aba {head}"),
        ("a: " + msg("is missing") * True + "!", "a: is missing!", "a: está faltando!"),
        (joined("; ", [msg(" or ").join(["x", "y"]), "z"]), "x or y; z", "x ou y; z"),
        (reason_of(ValueError(msg("it is cut short"))), "it is cut short", "o arquivo está incompleto"),
        (reason_of(OSError(13, "Permission denied")), "Permission denied", "permissão negada"),
        (reason_of(OSError(0, "Something rare")), "Something rare", "Something rare"),
    ],
)
def test_a_message_is_english_until_it_is_translated_even_in_another_process(message, english, portuguese):
    copy = pickle.loads(pickle.dumps(message))
    assert copy == message
    assert translated(copy, "en").endswith(english)
    assert translated(copy, "pt-BR") == portuguese
