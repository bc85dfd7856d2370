"""Makes the edits that an office made to a released template to today's template instead: a three-way merge.

An edit is carried only where its meaning is plain. Any other is returned as a conflict, and is never dropped.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pumpspec.report.html.migration.alignment import align, likeness, words_of
from pumpspec.report.html.migration.changes import (
    Changes,
    assigned_names,
    block_of,
    cells_in,
    row_around,
    table_around,
)
from pumpspec.report.html.migration.pieces import BRANCH, COMMENT, OUTPUT, TemplatePiece
from pumpspec.report.html.migration.tags import merged_tag

# A block that was removed in one place and added in another was moved, if they share this part of their words.
_LEAST_LIKENESS_OF_A_MOVE = 0.7


@dataclass(frozen=True)
class Edit:
    """One change by the office: the released pieces `removed`, and its own pieces `added` in their place.

    `place` is the piece of the office's file at which the edit is shown.
    """

    removed: Sequence[TemplatePiece]
    added: Sequence[TemplatePiece]
    place: TemplatePiece


class MergedTemplate(NamedTuple):
    """A piece of the merged template. `source` is the piece that it stands for, and `edit` the edit that made it."""

    space: str
    text: str
    source: TemplatePiece
    edit: Edit | None = None


class Merge:
    """The merge of one block, usually the whole file. Its result, `pieces`, is valid if it has no `conflicts`."""

    def __init__(self, changes: Changes, office: Sequence[TemplatePiece]) -> None:
        self._changes, self._office = changes, office
        self._released, self._today = changes.released, changes.today
        self._in_copy = align(self._released, office)
        self._kept_in_copy = set(self._in_copy.values())
        self.edits: list[Edit] = []
        self.conflicts: list[Edit] = []
        # What becomes of the current pieces.
        self._dropped: set[TemplatePiece] = set()
        self._rewritten: dict[TemplatePiece, tuple[str, Edit]] = {}
        self._spaces: dict[TemplatePiece, str] = {}
        self._put_before: dict[TemplatePiece, list[MergedTemplate]] = defaultdict(list)

        gaps = list(self._gaps())
        self._removed = [piece for _, edit, _ in gaps for piece in edit.removed]
        for before, edit, after in gaps:
            self.edits.append(edit)
            if not (self._remove(edit) and self._add(before, edit, after)):
                self.conflicts.append(edit)
        for released, own in self._in_copy.items():
            self._carry_space(released, own)
            if released.key != own.key:
                self.edits.append(Edit([released], [own], own))
                if not self._rewrite(self.edits[-1]):
                    self.conflicts.append(self.edits[-1])
        self.pieces = list(self._result())
        if not self.conflicts:
            self.conflicts += self._badly_nested()

    def _gaps(self) -> Iterator[tuple[TemplatePiece, Edit, TemplatePiece]]:
        """Yield each edit that adds or removes pieces, between the two released pieces that the office kept."""
        kept = [piece for piece in self._released if piece in self._in_copy]
        for before, after in pairwise(kept):
            removed = _between(self._released, before, after)
            added = _between(self._office, self._in_copy[before], self._in_copy[after])
            if removed or added:
                place = next((piece for piece in added if piece.text), self._in_copy[after])
                yield before, Edit(removed, added, place), after

    def _carry_space(self, released: TemplatePiece, own: TemplatePiece) -> None:
        """Carry a space that was typed or deleted within a line. A line break is only layout, except beside an edit."""
        if released in self._today and bool(released.space) != bool(own.space):
            follows_edit = any(edit.added and edit.added[-1].index == own.index - 1 for edit in self.edits)
            if follows_edit or "\n" not in released.space + own.space:
                self._spaces[self._today[released]] = own.space

    def _rewrite(self, edit: Edit) -> bool:
        """Carry a change within one tag. Return whether that could be done."""
        (released,), (own,) = edit.removed, edit.added
        current = self._today.get(released)
        if current is None or not self._changes.is_plainly_placed(current.parent):
            return released.kind == COMMENT
        if own.key == current.key:
            return True  # The office has made the same change.
        text = own.text if current.key == released.key else merged_tag(released.text, own.text, current.text)
        if text is None or self._takes_a_new_name(edit):
            return False
        self._rewritten[current] = text, edit
        return True

    def _remove(self, edit: Edit) -> bool:
        """Drop what the removed pieces have become. Return whether all of it could be found."""
        dropped: set[TemplatePiece] = set()
        done_up_to = -1
        for piece in edit.removed:
            if piece.index <= done_up_to:
                continue
            current = self._today.get(piece)
            is_whole = not piece.closes and piece.last.index <= edit.removed[-1].index
            is_only_removed = is_whole and not edit.added and not self._is_moved(piece)
            if is_only_removed and (section := self._changes.section_among_alternatives(piece)):
                # The other branches print sections that the office has not seen, so they stay.
                dropped.add(section)
                done_up_to = piece.last.index
            elif current is None:
                # What it printed may now be printed by other means, which the office would want removed too.
                if piece.kind not in (COMMENT, "%set") and not (piece.partner and _is_whole_in(piece, edit.removed)):
                    return False
            elif not self._changes.is_plainly_placed(current.parent) or self._changes.has_shrunk(piece):
                return False
            elif is_whole:
                # What has been added inside a block goes with the block.
                dropped.update(block_of(self._changes.current, current))
                done_up_to = piece.last.index
                if not self._is_moved(piece) and any(
                    map(self._changes.is_new_verdict, block_of(self._changes.current, current))
                ):
                    return False
            else:
                dropped.add(current)
        self._dropped |= dropped
        return self._keeps_columns_aligned(edit)

    def _add(self, before: TemplatePiece, edit: Edit, after: TemplatePiece) -> bool:
        """Put the added pieces in their place. Return whether that place is beyond doubt."""
        if not edit.added:
            return True
        place = self._place_of_replacement(edit) if edit.removed else self._place_of_addition(before, edit, after)
        if place is None or self._takes_a_new_name(edit) or not self._fits_its_table(edit, after):
            return False
        if self._is_there_already(before, edit, after):
            return False
        self._put_before[place] += self._with_moves_updated(edit)
        return True

    def _place_of_replacement(self, edit: Edit) -> TemplatePiece | None:
        """Return the first current piece that the edit removes, if it stands in the same block as it did."""
        first = next((piece for piece in edit.removed if piece in self._today), None)
        if first is None:
            return None
        is_in_same_block = first.closes or first.parent in self._today or first.parent in edit.removed
        return self._today[first] if is_in_same_block else None

    def _place_of_addition(self, before: TemplatePiece, edit: Edit, after: TemplatePiece) -> TemplatePiece | None:
        """Return the current piece in front of which an addition goes, or None if that is in doubt."""
        places = self._changes.places_between(before, after)
        if not places:
            return None
        follows_known, precedes_known = before in self._today, after in self._today
        if row_around(after.partner if after.closes else after.parent):
            # A heading and its cells are separate edits. They stay in one column only if all follow the same rule.
            return places[0] if follows_known else None
        if not (follows_known or precedes_known):
            return None
        wraps_what_follows = any(piece.last.index > edit.added[-1].index for piece in edit.added)
        ends_a_wrapper = any(piece.closes and not _is_whole_in(piece, edit.added) for piece in edit.added)
        goes_last = wraps_what_follows or (after.closes and not ends_a_wrapper) or not follows_known
        return places[-1] if goes_last else places[0]

    def _is_there_already(self, before: TemplatePiece, edit: Edit, after: TemplatePiece) -> bool:
        """Tell whether the office added a tag that today's template has gained too, which would then print twice."""
        ours = _between(self._changes.current, *self._nearest_kept(before, after))
        gained = {piece.key for piece in ours if self._changes.is_new(piece) and piece.kind in (OUTPUT, "%include")}
        return any(piece.key in gained for piece in edit.added)

    def _nearest_kept(self, before: TemplatePiece, after: TemplatePiece) -> tuple[TemplatePiece, TemplatePiece]:
        left = max((piece for piece in self._today if piece.index <= before.index), key=lambda piece: piece.index)
        right = min((piece for piece in self._today if piece.index >= after.index), key=lambda piece: piece.index)
        return self._today[left], self._today[right]

    def _takes_a_new_name(self, edit: Edit) -> bool:
        """Tell whether the edit assigns a variable whose name today's template has since taken for something else."""
        old, new, own = (
            {name for piece in pieces for name in assigned_names(piece)}
            for pieces in (self._released, self._changes.current, edit.added)
        )
        return bool(own & new - old)

    def _keeps_columns_aligned(self, edit: Edit) -> bool:
        """Tell whether cells can be removed, replaced or moved without putting a number under another's heading."""
        for cell in cells_in(edit.removed):
            row = row_around(cell.parent)
            if row is None or row in self._removed:
                continue
            if self._changes.has_other_columns(row) and (self._is_moved(cell) or not self._is_like_for_like(edit)):
                return False
            table = table_around(row)
            if table and self._changes.has_new_rows(table) and len(cells_in(edit.added)) != len(cells_in(edit.removed)):
                return False
        return True

    def _is_like_for_like(self, edit: Edit) -> bool:
        """Tell whether the edit only removes, or replaces one cell that today's template prints as it always did."""
        cells = cells_in(edit.removed)
        if not edit.added:
            return True
        return len(cells) == len(cells_in(edit.added)) == 1 and not self._changes.has_new_condition(cells[0])

    def _fits_its_table(self, edit: Edit, after: TemplatePiece) -> bool:
        """Tell whether an added row has today's columns, and an added column reaches all of today's rows."""
        table = table_around(after.partner if after.partner and after.closes else after.parent or after)
        if table is None or table not in self._today:
            return True
        cells = cells_in(edit.added)
        in_own_rows = [cell for cell in cells if row_around(cell.parent) in edit.added]
        if len(in_own_rows) > 1 and self._changes.has_other_columns(table):
            return False
        return len(cells) - len(in_own_rows) <= len(cells_in(edit.removed)) or not self._changes.has_new_rows(table)

    def _is_moved(self, removed: TemplatePiece) -> bool:
        added = (piece for piece in self._office if not piece.closes and piece not in self._kept_in_copy)
        return any(self._is_same_part(removed, piece) for piece in added)

    def _is_same_part(self, removed: TemplatePiece, added: TemplatePiece) -> bool:
        """Tell whether an added tag or block is a removed one that was moved, and perhaps edited."""
        if (removed.kind, removed.opens) != (added.kind, added.opens) or removed.closes:
            return False
        if not removed.opens:
            return removed.is_code and removed.key == added.key
        old, new = block_of(self._released, removed), block_of(self._office, added)
        if any(piece in self._in_copy for piece in old) or any(piece in self._kept_in_copy for piece in new):
            return False
        return likeness(words_of(old), words_of(new)) >= _LEAST_LIKENESS_OF_A_MOVE

    def _with_moves_updated(self, edit: Edit) -> Iterator[MergedTemplate]:
        """Yield the added pieces. A part that was only moved here is given in today's form."""
        done_up_to = -1
        for piece in edit.added:
            if piece.index <= done_up_to:
                continue
            origin = self._origin_of(piece)
            if origin is None:
                yield MergedTemplate(piece.space, piece.text, piece, edit)
            elif not origin.opens:
                yield MergedTemplate(piece.space, self._today[origin].text, piece, edit)
            else:
                changes = Changes(
                    block_of(self._released, origin), block_of(self._changes.current, self._today[origin])
                )
                moved = Merge(changes, block_of(self._office, piece))
                self.conflicts += moved.conflicts
                yield moved.pieces[0]._replace(space=piece.space)
                yield from moved.pieces[1:]
                done_up_to = piece.last.index

    def _origin_of(self, added: TemplatePiece) -> TemplatePiece | None:
        """Return the removed piece that `added` was moved from, if there is one and it is still in today's template."""
        origins = [piece for piece in self._removed if piece in self._today and self._is_same_part(piece, added)]
        words = words_of(block_of(self._office, added))
        return max(origins, key=lambda each: likeness(words, words_of(block_of(self._released, each))), default=None)

    def _result(self) -> Iterator[MergedTemplate]:
        for piece in self._changes.current:
            yield from self._put_before.get(piece, ())
            if piece not in self._dropped:
                text, edit = self._rewritten.get(piece, (piece.text, None))
                yield MergedTemplate(self._spaces.get(piece, piece.space), text, piece, edit)

    def _badly_nested(self) -> list[Edit]:
        """Return the edit that opens a block across one of today's, or round a verdict that the office has not seen."""
        open_blocks: list[MergedTemplate] = []
        for each in self.pieces:
            wrappers = [block for block in open_blocks if block.edit and not block.edit.removed]
            if each.source.opens:
                open_blocks.append(each)
            elif each.source.closes and (not open_blocks or open_blocks.pop().source is not each.source.partner):
                edit = each.edit or (wrappers[-1].edit if wrappers else None)
                return [edit] if edit else self.edits
            elif (
                each.edit is None and each.source in self._changes.current and self._changes.is_new_verdict(each.source)
            ):
                hiding = [block.edit for block in wrappers if block.edit and block.source.kind in (BRANCH, COMMENT)]
                if hiding:
                    return hiding
        return []


def _between(pieces: Sequence[TemplatePiece], before: TemplatePiece, after: TemplatePiece) -> Sequence[TemplatePiece]:
    offset = pieces[0].index
    return pieces[before.index - offset + 1 : after.index - offset]


def _is_whole_in(end: TemplatePiece, pieces: Sequence[TemplatePiece]) -> bool:
    """Tell whether the consecutive `pieces` hold the other end of a block, as well as `end`."""
    return end.partner is not None and pieces[0].index <= end.partner.index <= pieces[-1].index
