"""Keeps Newton's method from swinging to and fro for ever across a bend in a curve."""

from dataclasses import dataclass

import numpy as np

from pumpspec.hydraulics.settings import Array, Mask

# A move that turns back may be this share of the one before it. The limit then grows again by this factor at each move.
_AFTER_A_SWING, _REGROWTH = 0.5, 1.3
# The early steps swing for other reasons. So no limit is under the greatest move times this to the power of the step.
_EARLY_FREEDOM = 0.8


@dataclass
class MoveLimits:
    """The `last` move of each of an array of unknowns, and the `longest` that it may make next."""

    last: Array
    longest: Array

    @classmethod
    def none(cls, shape: tuple[int, ...]) -> "MoveLimits":
        """Return the limits of unknowns that have not moved yet."""
        return cls(np.zeros(shape), np.full(shape, np.inf))

    def __getitem__(self, rows: Mask) -> "MoveLimits":
        return MoveLimits(self.last[rows], self.longest[rows])

    def limited(self, moves: Array, greatest: Array, step_number: int) -> Array:
        """Return the moves, each cut to its limit and to the `greatest`, and remember them.

        A method that converges makes ever shorter moves, and is not held back. One that swings is bisected.
        """
        after_a_swing = np.maximum(_AFTER_A_SWING * np.abs(self.last), greatest * _EARLY_FREEDOM**step_number)
        swings = (moves * self.last < 0) & (np.abs(moves) > after_a_swing)
        grown = np.where(moves != 0, _REGROWTH * self.longest, self.longest)
        self.longest = np.minimum(np.where(swings, after_a_swing, grown), greatest)
        moves = np.clip(moves, -self.longest, self.longest)
        self.last = np.where(moves != 0, moves, self.last)
        return moves
