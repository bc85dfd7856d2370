"""The names that released templates used and that have since changed.

An unedited copy needs nothing from here. An entry serves the office's own edits, and its own templates, where they use
the old name. Add one whenever a name that a released template uses is changed and keeps its meaning.
"""

import re
from collections.abc import Mapping

from pumpspec.report.html.migration.pieces import JINJA, STRING

# Each old name is replaced in every template of the office, so it must mean nothing today. A name that starts with a
# point is an attribute of anything, and one in double quotes is a whole string, such as the key of a phrase.
# The entries are applied in order, so a name that changes again gets a second entry below its first.
RENAMED = {
    "study.installation.spec": "spec",
    "study.installation.liquid": "study.conditions.liquid",
    "study.installation.site": "study.conditions.site",
    ".governing.study.installation.site": ".governing.conditions.site",
    "study.installation.duty": "study.duty",
    ".study.installation": ".study.pipework",
    "study.installation": "study.pipework",
    ".suction_velocity.warn": ".suction_velocity.recommended",
    ".discharge_velocity.warn": ".discharge_velocity.recommended",
    ".base.system.network.is_rigid": ".base.system.has_only_draws",
    ".base.system.network": ".pipework.discharge",
    ".delivery.network.trunk": ".delivery.trunk",
}

# These old names mean something else today, so they are replaced only in a copy from the release that is named.
RENAMED_IN_COPIES_FROM = {
    "bf90991": {
        "base.branches": "base.lanes",
        ".base.branches": ".base.lanes",
        "case.branches": "case.lanes",
        ".case.branches": ".case.lanes",
        ".pipe.run": ".point.run",
    },
}


def renamed(source: str, renames: Mapping[str, str]) -> str:
    """Return a template with each old name in its Jinja tags replaced. Every line stays where it was."""
    for old, new in renames.items():
        if old.strip('"') in source:
            source = _with_one_renamed(source, old, new)
    return source


def _with_one_renamed(source: str, old: str, new: str) -> str:
    start = "" if old.startswith(".") else r"(?<![\w.|])"
    # Followed at once by `=`, it is the name of an argument.
    name_or_string = re.compile(rf"{STRING}|{start}{re.escape(old)}(?!\w|=[^=])", re.DOTALL)

    def replace(match: re.Match[str]) -> str:
        return new if match[0].replace("'", '"') == old else match[0]

    return JINJA.sub(lambda tag: name_or_string.sub(replace, tag[0]), source)
