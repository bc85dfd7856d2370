"""Errors and help follow `--language`, else the user's locale, else English."""

import ctypes
import json
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import pumpspec
from pumpspec.cli import language
from pumpspec.cli.listing import LISTS
from pumpspec.report.words.messages import table

SPECS = Path(__file__).parents[2] / "specs"
GOOD = """\
pumpspec: 1
report: {language: en}
demand: {flow: 10 m3/h}
suction: {level: -2 m}
discharge:
  level: 18 m
  pipes:
    - {length: 35 m, inner_diameter: 50 mm, material: pvc}
"""
BAD = GOOD.replace("35 m", "35 kg/h")
IN_PORTUGUESE = 'erro: discharge.pipes[0].length: "kg/h" é unidade de vazão mássica, e não de comprimento'
IN_ENGLISH = 'error: discharge.pipes[0].length: "kg/h" is a unit of mass flow, not of length'
PT = "--language", "pt-BR"
ROUNDS = 25


def words(text):
    """Of prose: not what is quoted or to be typed, nor a key's path, a flag or a file."""
    prose = re.sub(r"`.*?`|\".*?\"|\{[^{}]*\}|<.*?>|\S*\w[_./\[-]\w\S*|--\S+", " ", text)
    return set(re.findall(r"[^\W\d_]{2,}", prose.lower()))


def words_of(texts):
    return set().union(*map(words, texts))


_TABLES = [table("pt-BR", name) for name in ("messages", "terms", "foreign", "headings")]
ENGLISH = words_of(text for each in _TABLES for text in each) - words_of(
    text for each in _TABLES for text in each.values()
)


def test_the_english_words_to_look_for_are_known():
    assert {"the", "unit", "above"} <= ENGLISH


@pytest.fixture
def locale(monkeypatch):
    def locale(**variables):
        for name in ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE"):
            monkeypatch.setenv(name, variables.get(name, ""))

    return locale


@pytest.mark.parametrize(
    ("variables", "arguments", "expected"),
    [
        ({"LANG": "C"}, "check spec.yaml", IN_ENGLISH),
        ({"LANG": "pt_BR.UTF-8"}, "check spec.yaml", IN_PORTUGUESE),
        ({"LANG": "de_DE.UTF-8"}, "check spec.yaml", IN_ENGLISH),
        ({"LANGUAGE": "pt_PT:en"}, "results spec.yaml", IN_PORTUGUESE),
        ({"LC_MESSAGES": "pt_BR", "LANG": "en_US"}, "build spec.yaml", IN_PORTUGUESE),
        ({"LC_ALL": "C", "LC_MESSAGES": "pt_BR"}, "check spec.yaml", IN_ENGLISH),
        ({"LANG": "pt_BR"}, "check spec.yaml --language en", IN_ENGLISH),
        ({"LANG": "C"}, "explain spec.yaml design.head --language=PT-br", IN_PORTUGUESE),
        ({"LANG": "C"}, "--language pt-BR export spec.yaml --to bom", IN_PORTUGUESE),
        ({"LANG": "C"}, "--language pt-BR diff spec.yaml spec.yaml --language en", IN_ENGLISH),
    ],
)
def test_the_flag_goes_before_the_locale(cli, write, locale, variables, arguments, expected):
    write(BAD)
    locale(**variables)
    result = cli(*arguments.split())
    assert (result.exit_code, result.stderr.split("\n")[0]) == (2, f"spec.yaml:8:16: {expected}")


@pytest.mark.parametrize(("identifier", "expected"), [(0x0416, "pt-BR"), (0x0816, "pt-BR"), (0x0409, "en")])
def test_windows_has_no_variable_and_is_asked(monkeypatch, locale, identifier, expected):
    locale()
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: identifier)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="win32"))
    assert language.language() == expected


def test_python_gets_english_and_a_design_keeps_its_own_language(cli, write, locale, refusal):
    locale(LANG="pt_BR.UTF-8")
    assert IN_ENGLISH in refusal(BAD)
    with pytest.raises(pumpspec.SpecError) as caught:
        pumpspec.load("spec.yaml")
    assert json.dumps(caught.value.diagnostics[0].help) == '"use a unit such as m"'
    write(GOOD)
    assert cli("check", "spec.yaml").stdout == cli("check", "spec.yaml", "--language", "en").stdout
    assert cli(*PT, "check", "spec.yaml").stdout == cli("check", "spec.yaml", *PT).stdout
    assert cli(*PT, "check", "spec.yaml").stdout != cli("check", "spec.yaml").stdout


def test_workers_errors_follow_the_language(cli, write):
    result = cli("build", write(BAD, "a.yaml"), write(BAD, "b.yaml"), "--format", "json", "--jobs", 2, *PT)
    assert result.stderr.count(IN_PORTUGUESE) == 2
    assert result.stdout.split() == ["a.yaml", "erro", "b.yaml", "erro"]


def test_formats_for_machines_keep_their_own_words(cli, write):
    annotation = cli("check", write(BAD), "--format", "github", *PT).stdout.split("\n")[0]
    assert re.fullmatch(r"::error file=spec.yaml,line=8,col=16,title=pumpspec::.*%0Ause uma unidade como m", annotation)
    suites = ElementTree.fromstring(cli("check", "spec.yaml", "--format", "junit", *PT).stdout_bytes)
    assert suites.find(".//error").get("message").endswith(IN_PORTUGUESE)


def test_diff_says_why_a_revision_is_invalid(cli, write):
    write(BAD)
    for command in ("init -q", "add .", "-c user.name=A -c user.email=a@example.com commit -qm old"):
        subprocess.run(["git", *command.split()], check=True)
    arguments = "diff", write(GOOD), "--against", "HEAD"
    assert "é unidade de vazão mássica" in cli(*arguments, *PT).stdout
    assert "é unidade de vazão mássica" in cli(*arguments, "--format", "markdown", *PT).stdout
    assert "is a unit of mass flow" in cli(*arguments).stdout
    assert IN_ENGLISH in json.loads(cli(*arguments, "--format", "json", *PT).stdout)["errors"]["old"][0]


def test_diff_takes_an_engine(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "plutoprint", None)
    result = cli("diff", write(GOOD), "spec.yaml", "--format", "pdf", "-o", "a.pdf", "--engine", "plutoprint", *PT)
    assert (result.exit_code, result.stderr[:38]) == (2, "erro: O PlutoPrint não está instalado ")


COMMANDS = ["init", "check", "build", "results", "explain", "diff", "export", "schema", "list", "catalog"]


@pytest.mark.parametrize("command", ["", *COMMANDS, "catalog check", "catalog import"])
def test_help_is_in_portuguese_wherever_the_flag_stands(cli, command):
    shown = cli(*PT, *command.split(), "--help").stdout
    assert shown == cli(*command.split(), "--help", *PT).stdout
    assert shown.startswith("Uso:")
    assert not words(shown) & {"the", "options", "arguments", "commands", "default", "required", "show", "of", "and"}


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("chek", "O comando 'chek' não existe."),
        ("check", "Falta o argumento 'CAMINHO...'."),
        ("check x --formt", "--formt"),
        ("check x --format y", "'y' não é uma destas opções: 'text', 'github', 'junit'."),
        ("check x --strict=1", "A opção '--strict' não aceita valor."),
        ("build x --jobs many", "número inteiro"),
        ("export x", "Falta a opção '--to'. Escolha entre: epanet, bom"),
        ("results a b", "Há argumentos a mais: b"),
        ("check absent.yaml", "não foi possível ler absent.yaml: "),
        ("build x --format xls", "erro: --format não aceita 'xls'; use uma destas opções: "),
        ("init a.txt", "erro: a.txt deve terminar em .yaml ou .toml"),
        ("list unit", "erro: não existe a lista unit; você quis dizer `units`?"),
        ("catalog import x -o y --impeller 174", "erro: --impeller: 174 está sem unidade; escreva com a unidade"),
    ],
)
def test_a_wrong_command_line(cli, arguments, expected):
    result = cli(*PT, *arguments.split())
    assert result.exit_code == 2
    assert expected in result.stderr
    assert words(result.stderr) & ENGLISH <= {*arguments.split(), *COMMANDS, "text"}


def test_tables_and_notes(cli, write):
    assert "rugosidade (mm) 0,046, usado 2,4; C 120, usado 90" in cli("list", "materials", *PT).stdout
    assert "velocidade: m/s, ft/s" in cli("list", "units", *PT).stdout
    for name in set(LISTS) - {"liquids", "fluids", "checks"}:
        assert not words(cli("list", name, *PT).stdout) & {"to", "of", "any", "old", "times", "sizes", "rated", "day"}
    write("Q (m3/h);H (m);Rendimento (%)\n0;30;0\n2,5;28;40\n2,5;27;50\n9;20;60\n", "a.csv")
    audit = cli("catalog", "check", "a.csv", *PT).stdout
    assert "a altura manométrica tem dois valores em 2,5 m³/h" in audit
    assert audit.endswith("curvas com problema: 1 de 1\n")
    export = ["export", SPECS / "hydrants.yaml", "--to", "epanet"]
    assert cli(*export, *PT).stdout == cli(*export).stdout
    assert "nota: só o caso base é exportado" in cli(*export, *PT).stderr


SCRAPS = [
    "",
    "0",
    "-1",
    "1e9",
    "1.500",
    "0,001 mm",
    "9999 m",
    "3 kg",
    "5 zz",
    "xyz",
    "[]",
    "{}",
    "[1, 2]",
    "auto",
    "true",
]
SIGNS = [*":,\"'[]{}#&*!|>%@=\t\n\\", "  ", "- "]


def mutated(text, chance):
    text = re.sub(r"(?m)(^| +)#.*", "", text)
    pattern, pieces = chance.choice(
        [
            (r"(?<=[:=] )[^,\[\]{}\n]+", SCRAPS),
            (r"(?<=[:=] )[^,\[\]{}\n]+", [f'"{each}"' for each in SCRAPS]),
            (r"\d+(?:[.,]\d+)?", ["0", "-5", "0.001", "700", "99999"]),
            (r"\w+(?=:| =)", re.findall(r"\w+(?=:| =)", text) or [""]),
            (r"(?m)^.+\n", [""]),
            (r"\W", SIGNS),
        ]
    )
    start, end = chance.choice([each.span() for each in re.finditer(pattern, text)] or [(0, 0)])
    return text[:start] + chance.choice(pieces) + text[end:]


@pytest.mark.parametrize(
    ("name", "part"),
    [
        *((name, name) for name in ("building.yaml", "sewage-station.yaml", "oil-existing-pump.yaml")),
        *((name, name) for name in ("hydrants.yaml", "irrigation.toml", "boiler-feed.toml")),
        ("rising-main.yaml", "rising-main-survey.csv"),
        ("rising-main.yaml", "exercise-pump-174.csv"),
    ],
)
def test_no_english_is_left_in_the_errors_of_a_damaged_spec(cli, write, name, part):
    shutil.copytree(SPECS, ".", dirs_exist_ok=True)
    original, chance, refused = Path(part).read_text("utf-8"), random.Random(part), 0
    for _ in range(ROUNDS):
        text = mutated(original, chance)
        write(text, part)
        try:
            pumpspec.load(name)
        except pumpspec.SpecError:
            refused += 1
            shown = re.sub(r"(?m)^ *\d* \| .*", "", cli("check", name, *PT).stderr)
            assert "erro: " in shown
            # Keys and values stay as they are typed: before the message, and in a list that follows it.
            prose = re.sub(r"erro: \S+:|: \w+(, \w+)+", "", shown)
            assert not words(prose) & ENGLISH - words(text.replace('"', " ").replace("{", " ")), shown
    assert refused >= 5
