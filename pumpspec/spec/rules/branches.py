"""Rules that span the branches of a discharge."""

from collections.abc import Iterator

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import KeyPath, Problem, path_text, suggestion
from pumpspec.spec.models.lines import walk
from pumpspec.spec.models.root import Spec


def _name_and_depth_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each branch that repeats a name, or is the first to be nested too deep."""
    first_paths: dict[str, KeyPath] = {}
    for path, _ in spec.lines()[1:]:
        first_path = first_paths.setdefault(str(path[-1]).casefold(), path)
        if first_path != path:
            yield Problem(
                msg("repeats the name of {first}", first=path_text(first_path)),
                msg("give each branch a name of its own"),
                path,
            )
        # Each level adds two steps to the path: `branches` and a name.
        depth = len(path) // 2
        if depth == limits.BRANCH_DEPTH + 1:
            message = msg("is over the limit of {limit} levels of branches", limit=limits.BRANCH_DEPTH)
            yield Problem(message, msg("outlets along one pipe are one `outlet` with a `count`"), path)


def _count_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem if there are too many branches or too many outlets in all."""
    lines = spec.lines()
    outlet_count = sum(line.outlet.count for _, line in lines if line.outlet)
    for count, limit, what in (
        (len(lines) - 1, limits.BRANCHES, msg("branches")),
        (outlet_count, limits.OUTLETS, msg("outlets")),
    ):
        if count > limit:
            message = msg("{count} {what} are over the limit of {limit}", count=int(count), what=what, limit=limit)
            yield Problem(message, msg("give identical branches once, with a `count`"), ("discharge", "branches"))


def _missing_flow_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each key that depends on a branch's needed flow, where the branch needs none.

    A stated loss with no `at_flow` holds at that flow, and an `auto` size is chosen from it.
    """
    for path, line in spec.lines()[1:]:
        if any(branch.need for _, branch in walk(line)):
            continue
        for index, pipe in enumerate(line.pipes):
            for loss_path in pipe.losses_at_design_flow:
                advice = msg("give `at_flow`, or the `flow` that the branch needs")
                yield Problem(msg("has no flow to hold at"), advice, (*path, "pipes", index, *loss_path))
            if pipe.size == "auto" and not spec.demand:
                advice = msg("give the size, or the `flow` that the branch needs")
                yield Problem(msg("has no flow to be sized for"), advice, (*path, "pipes", index, "size"))


def in_use_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem if `in_use` names what is no branch, names one twice, or asks for more than there are."""
    if spec.in_use is None:
        return
    paths = {str(path[-1]): path for path, _ in spec.lines()[1:]}
    names = spec.in_use.of or ()
    for index, name in enumerate(names):
        outer = next((str(step) for step in paths.get(name, ())[2:-1:2] if step in names), None)
        if name not in paths:
            yield Problem(msg("names no branch"), suggestion(name, list(paths)), ("in_use", "of", index))
        elif name in names[:index]:
            yield Problem(msg("repeats an earlier name"), msg("list each branch once"), ("in_use", "of", index))
        elif outer:
            message = msg("is a part of {outer}, which is listed too", outer=outer)
            yield Problem(message, msg("list either a branch or those that it divides into"), ("in_use", "of", index))
    count = len(spec.taking_turns(only_open=False))
    if not count and not names:
        advice = msg("name them under `of`, or give each outlet a branch of its own")
        yield Problem(msg("has no branches to take turns"), advice, ("in_use",))
    elif spec.in_use.at_once > max(count, len(names)):
        message = msg("is more than the {count} branches that take turns", count=count)
        yield Problem(
            message, msg("a branch with a `count` opens all its copies, and counts as one"), ("in_use", "at_once")
        )


def every_branch_is_closed(spec: Spec) -> bool:
    """Return whether there is a discharge and none of its ends is open."""
    return spec.discharge is not None and all(line.branches for _, line in spec.lines(only_open=True))


def branch_problems(spec: Spec) -> Iterator[Problem]:
    """Yield the problems of the branches taken together."""
    yield from _name_and_depth_problems(spec)
    yield from _count_problems(spec)
    yield from _missing_flow_problems(spec)
    if every_branch_is_closed(spec):
        message = msg("every branch is closed, so nothing can flow")
        yield Problem(message, msg("open one, with `closed: false`"), ("discharge", "branches"))
