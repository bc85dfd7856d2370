"""Answers where a part of a released template is today, and what has happened to it since."""

from collections.abc import Iterator, Sequence

from pumpspec.report.html.migration.alignment import align, words_of
from pumpspec.report.html.migration.pieces import BRANCH, CHOICE, OUTPUT, TemplatePiece

_CELL_KINDS = ("<td", "<th", OUTPUT)
_TABLE_KINDS = ("<table", "%call")


def block_of(pieces: Sequence[TemplatePiece], start: TemplatePiece) -> Sequence[TemplatePiece]:
    """Return `start` and, if it opens a block, the rest of that block. `pieces` are consecutive, and hold it."""
    offset = pieces[0].index
    return pieces[start.index - offset : start.last.index - offset + 1]


def row_around(block: TemplatePiece | None) -> TemplatePiece | None:
    """Return the table row whose cells stand in `block`, or None if what stands there is not a cell."""
    while block and block.kind in (CHOICE, BRANCH, "%for"):
        block = block.parent
    return block if block and block.kind == "<tr" else None


def table_around(block: TemplatePiece) -> TemplatePiece | None:
    """Return the table that `block` is, or is in."""
    return next((each for each in (block, *block.ancestors()) if each.kind in _TABLE_KINDS), None)


def cells_in(pieces: Sequence[TemplatePiece]) -> list[TemplatePiece]:
    """Return the pieces that each start a cell of a row."""
    return [each for each in pieces if each.kind in _CELL_KINDS and not each.closes and row_around(each.parent)]


def gives_verdict(piece: TemplatePiece) -> bool:
    """Tell whether a piece prints a verdict, or includes a section that may."""
    return piece.kind == "%include" or any("verdict" in token for token in piece.key if piece.is_code)


def assigned_names(piece: TemplatePiece) -> list[str]:
    """Return the variables that a `set` or a `for` assigns, or the name and the parameters of a macro."""
    if piece.closes or piece.kind not in ("%set", "%for", "%macro"):
        return []
    names = []
    for token in piece.key[2:]:
        if token in ("=", "in"):
            break
        names += [token] if token.isidentifier() else []
    return names


class Changes:
    """The differences between a `released` block and the `current` one. `today` maps the pieces that are in both."""

    def __init__(self, released: Sequence[TemplatePiece], current: Sequence[TemplatePiece]) -> None:
        self.released, self.current = released, current
        self.today = align(released, current)
        self._formerly = {new: old for old, new in self.today.items()}

    def is_new(self, piece: TemplatePiece) -> bool:
        """Tell whether a current piece was not in the release."""
        return piece not in self._formerly

    def is_new_verdict(self, piece: TemplatePiece) -> bool:
        """Tell whether a current piece gives a verdict that the office cannot have seen in the release."""
        return gives_verdict(piece) and (self.is_new(piece) or self._formerly[piece].key != piece.key)

    def has_shrunk(self, piece: TemplatePiece) -> bool:
        """Tell whether a released tag has lost most of its words, so that another may now print part of it."""
        before, after = words_of([piece]), words_of([self.today[piece]])
        return piece.kind == OUTPUT and len(before - after) > len(before & after)

    def section_among_alternatives(self, choice: TemplatePiece) -> TemplatePiece | None:
        """Return today's `include` of the one section that a released `if` held, if that `if` has gained a branch."""
        inside = [piece for piece in block_of(self.released, choice) if piece.kind not in (CHOICE, BRANCH)]
        if choice.kind != CHOICE or [piece.kind for piece in inside] != ["%include"]:
            return None
        section = self.today.get(inside[0])
        if section is None or section.key != inside[0].key or section.parent is None:
            return None
        current = section.parent.parent
        if current is None or current.kind != CHOICE:
            return None
        branches = [piece for piece in block_of(self.current, current) if piece.parent is current and piece.opens]
        return section if len(branches) > 1 else None

    def renamed_variables(self) -> dict[str, str]:
        """Return the new name of each of the template's own variables that was renamed throughout."""
        old_names, new_names = (
            {name for piece in pieces for name in assigned_names(piece)} for pieces in (self.released, self.current)
        )
        renames: dict[str, str] = {}
        for old, new in self.today.items():
            before, after = assigned_names(old), assigned_names(new)
            if len(before) == len(after):
                renames |= {
                    a: b for a, b in zip(before, after, strict=True) if a not in new_names and b not in old_names
                }
        return renames

    def is_plainly_placed(self, block: TemplatePiece | None) -> bool:
        """Tell whether what stands in a current `block` still prints once, and in the only form that it has.

        That is not so inside a new loop or macro, or in one branch of a new choice: an edit there would be repeated,
        or would be missed whenever the other branch prints.
        """
        for each in (block, *block.ancestors()) if block else ():
            if each.index < self.current[0].index or not self.is_new(each):
                continue
            if each.kind.startswith("%"):
                return False
            if (
                each.kind == BRANCH
                and each.parent
                and len(block_of(self.current, each.parent)) > (len(block_of(self.current, each)) + 2)
            ):
                return False
        return True

    def places_between(self, before: TemplatePiece, after: TemplatePiece) -> list[TemplatePiece]:
        """Return the current pieces in front of which a part could go that stood between two released neighbours.

        There are several where something was added between the two, and none if their block is gone.
        """
        block = self.today.get(_block_at(after))
        if block is None:
            return []
        offset = self.released[0].index
        left = next(self._kept(reversed(self.released[: before.index - offset + 1])))
        right = next(self._kept(iter(self.released[after.index - offset :])))
        offset = self.current[0].index
        depths = {}
        for piece in self.current[left.index - offset + 1 : right.index - offset + 1]:
            around = [_block_at(piece), *_block_at(piece).ancestors()]
            is_inside = block in around and all(map(self.is_new, around[: around.index(block)]))
            # Nothing but a branch can stand directly in a choice.
            if is_inside and (around[0].kind != CHOICE or around[0] is block) and self.is_plainly_placed(around[0]):
                depths[piece] = len(around)
        return [piece for piece, depth in depths.items() if depth == min(depths.values())]

    def _kept(self, pieces: Iterator[TemplatePiece]) -> Iterator[TemplatePiece]:
        return (self.today[piece] for piece in pieces if piece in self.today)

    def has_other_columns(self, block: TemplatePiece) -> bool:
        """Tell whether a released table or row has gained or lost a cell, or prints one under a new condition."""
        if block not in self.today:
            return True
        before = cells_in(block_of(self.released, block))
        after = cells_in(block_of(self.current, self.today[block]))
        return list(map(_conditions_of, before)) != list(map(_conditions_of, after))

    def has_new_condition(self, cell: TemplatePiece) -> bool:
        """Tell whether a released cell is gone, or is printed under a new condition."""
        return cell not in self.today or _conditions_of(cell) != _conditions_of(self.today[cell])

    def has_new_rows(self, table: TemplatePiece) -> bool:
        """Tell whether a released table has gained a row."""
        pieces = block_of(self.current, self.today[table]) if table in self.today else ()
        return any(piece.kind == "<tr" and self.is_new(piece) for piece in pieces)


def _block_at(piece: TemplatePiece) -> TemplatePiece:
    """Return the opening piece of the block that holds the place just in front of `piece`."""
    block = piece.partner if piece.closes else piece.parent
    assert block
    return block


def _conditions_of(cell: TemplatePiece) -> tuple[bool, str]:
    """Return whether a cell has an `if` with no `else`, and the kind of block that it stands in."""
    return cell.key.count("if") > cell.key.count("else"), cell.parent.kind if cell.parent else ""
