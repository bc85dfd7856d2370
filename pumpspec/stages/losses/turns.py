"""The combinations in which branches that take turns are open."""

from typing import NamedTuple

from pumpspec.spec.diagnostics import KeyPath


class Turn(NamedTuple):
    """One combination: the paths of the branches `in_use`, in the order of the spec, and of those that are `idle`.

    Under a `demand`, the station carries `demand_share` of it: the ends' needs over those of the neediest combination.
    """

    in_use: tuple[KeyPath, ...] = ()
    idle: frozenset[KeyPath] = frozenset()
    demand_share: float = 1.0

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(str(path[-1]) for path in self.in_use)

    def leaves_open(self, path: KeyPath) -> bool:
        """Return whether a line is neither idle nor under an idle branch."""
        return not self.idle or not any(path[:length] in self.idle for length in range(3, len(path) + 1, 2))


class Turns(NamedTuple):
    """The combinations that are `solved`, from the one that needs the most head down, out of all that
    are `possible`.
    """

    solved: tuple[Turn, ...]
    possible: int


ALL_OPEN = Turns((Turn(),), 1)
