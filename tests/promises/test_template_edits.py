"""Random edits to the released templates: each is carried over to today's, or is named in the error.

The edits are made with regular expressions on the text, as a person would make them, and not with the migration's own
reader. Each leaves a mark, such as ZZ_7, by which it is found afterwards.
"""

import random
import re
from collections import Counter

import pytest

import pumpspec
from pumpspec.report.html.migration.releases import release_names
from pumpspec.report.html.migration.update import update
from tests.promises.copies import BUILT_IN, memorial, plain, whole_folder

# For each kind of edit: where it can be made, and what it puts there. MARK stands for the mark.
ADDITIONS = {
    "paragraph": (r"\A|\Z|(?<=</p>)|(?<=\{% endcall %\})|(?=\{\{ m\.(?:heading|derive|verdicts)\()", "<p>MARK</p>"),
    "words": (r"(?<=<p>)|(?=</p>)|(?=</t[dh]>)", " MARK "),
    "comment": (r"(?m)^(?=[<{])", "<!-- MARK -->"),
    "class": (r'(?<= class=")(?=[a-z ]+">)', "MARK "),
    "row": (r"(?<=</thead>)", "<tr><td>MARK</td></tr>"),
}
CHANGES = {
    "heading": (r'm\.heading\("\w+"(?=[,)])', 'm.titled("MARK"'),
    "phrase": (r'\{\{ t\("[\w.]+"\) \}\}', "MARK"),
    "title": (r'(?<=m\.table\()t\("[\w.]+"\)', '"MARK"'),
}
STYLES = {
    "rule": (r"(?m)^(?=[a-z.][^\n]*\{)|\Z", ".MARK { color: red; }\n"),
    "value": (r"(?<=: )[\w#. ]+(?=;)", "MARK"),
    "declaration": (r"(?<=; )(?=\})", "--MARK: 1; "),
}
REMOVABLE = re.compile(r"(?m)^(?:<p>(?:(?!\{%).)*</p>|\{\{ m\.\w+\(.*\) \}\}|\{% call (?s:.*?)\{% endcall %\})$")


def make_edit(generator, text, kinds, mark):
    """Return `text` with one edit of one of `kinds`, or None if it has no place for any."""
    places = [(match, new) for where, new in kinds.values() for match in re.finditer(where, text)]
    if not places:
        return None
    match, new = generator.choice(places)
    return text[: match.start()] + new.replace("MARK", mark) + text[match.end() :]


def outcome(text, name):
    """Return the merged text, or else None and the text of the edits that the error would show."""
    result = update(text, name, (BUILT_IN / name).read_text("utf-8"))
    merged = next((form.source for form in result.forms if form.edits is not None), None)
    return merged, " ".join(piece.typed for edit in result.conflicts for piece in (*edit.removed, *edit.added))


def tokens(text):
    """Return the words and signs of a template, without its comments and its marks for white space."""
    return re.findall(r"\w+|\S", re.sub(r"(?s)\{#.*?#\}|(?<=\{[{%])-|-(?=[%}]\})", "", text))


def without_marks(text):
    return re.sub(r"<p>ZZ_\d+</p>|<!-- ZZ_\d+ -->|(?s:<tr>\s*<td>ZZ_\d+</td>\s*</tr>)|ZZ_\d+", "", text)


@pytest.mark.parametrize(("release", "least_share"), [("bf90991", 0.9), ("ed5ac70", 0.98)])
def test_a_random_edit_is_carried_or_shown(release, least_share):
    generator, folder = random.Random(release), whole_folder(release)
    counts = Counter()
    for name in [*sorted(folder) * 2, *["style.css"] * 5]:
        kinds = STYLES if name == "style.css" else generator.choice([ADDITIONS, ADDITIONS, CHANGES])
        text = make_edit(generator, folder[name], kinds, "ZZ_1")
        if text is None:
            continue
        merged, shown = outcome(text, name)
        counts["carried" if merged else "shown"] += 1
        assert (merged or shown).count("ZZ_1") == 1, name
        if merged and kinds is ADDITIONS:
            assert tokens(without_marks(merged)) == tokens((BUILT_IN / name).read_text("utf-8")), name
    assert counts.total() >= 60
    assert counts["carried"] >= least_share * counts.total(), counts


@pytest.mark.parametrize(("release", "least_share"), [("bf90991", 0.85), ("ed5ac70", 0.98)])
def test_a_random_removal_is_carried_or_shown(release, least_share):
    generator, folder = random.Random(release), whole_folder(release)
    parts = [(name, part) for name in sorted(folder) for part in REMOVABLE.finditer(folder[name])]
    carried = 0
    for name, part in generator.sample(parts, 50):
        merged, shown = outcome(folder[name][: part.start()] + folder[name][part.end() :], name)
        if merged is None:
            assert Counter(tokens(part[0])) <= Counter(tokens(shown)), part[0]
            continue
        carried += 1
        before, after = Counter(tokens((BUILT_IN / name).read_text("utf-8"))), Counter(tokens(merged))
        assert after < before, part[0]
        # What went is that part, in today's words, and not some other.
        gone, removed = before - after, Counter(tokens(part[0]))
        assert (gone & removed).total() >= 0.6 * min(gone.total(), removed.total()), part[0]
    assert carried >= least_share * 50


@pytest.mark.parametrize("release", release_names())
def test_random_additions_to_a_whole_folder_change_nothing_else_in_the_memorial(release):
    generator = random.Random(release)
    printed = 0
    for _ in range(2):
        folder = whole_folder(release)
        names = sorted(set(folder) - {"style.css"})
        files = folder | {
            name: make_edit(generator, folder[name], ADDITIONS, f"ZZ_{n}") for n, name in enumerate(names)
        }
        html = None
        while html is None:
            try:
                html = memorial(files)
            except pumpspec.SpecError as error:
                (diagnostic,) = error.diagnostics
                name = diagnostic.place.file.removeprefix("own/")
                mark = f"ZZ_{names.index(name)}"
                assert mark in diagnostic.message
                assert mark in files[name].splitlines()[diagnostic.place.line - 1]
                files[name] = folder[name]
        assert tokens(without_marks(html)) == tokens(plain())
        printed += len(set(re.findall(r"ZZ_\d+", html)))
    assert printed >= 20
