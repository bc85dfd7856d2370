"""The continuity equations of a network, which are linear in the heads once every link's law has been linearised.

SciPy's sparse matrices are imported where they are used, since an everyday station has no need of them.
"""

import numpy as np
from numpy.typing import NDArray

from pumpspec.hydraulics.settings import Array, Indices, Mask
from pumpspec.network import Network
from pumpspec.network.nodes import TankNode

# Up to this many unknown heads, a dense solution is quicker than a sparse one.
_DENSE_LIMIT = 48


def _sum_by(groups: Indices, values: Array, count: int) -> Array:
    """Return, for each row of `values`, the sum of its columns in each of `count` groups."""
    rows = len(values)
    bins = (groups + count * np.arange(rows)[:, None]).ravel()
    return np.bincount(bins, values.ravel(), rows * count).astype(float, copy=False).reshape(rows, count)


class Continuity:
    """How the links join the nodes. Arrays have a row for each state.

    Each outlet follows the links as one more link, from its node to the open air. The air follows the nodes as one
    more node, whose head is zero.
    """

    def __init__(self, network: Network) -> None:
        index, air = network.node_index, len(network.nodes)
        self.starts = np.array([index[link.start] for link in network.links] + [index[n] for n in network.outlets])
        self.ends = np.array([index[link.end] for link in network.links] + [air] * len(network.outlets))
        self.node_count = air + 1
        self.unknown = np.flatnonzero([not isinstance(node, TankNode) for node in network.nodes])

        # A link adds its conductance to the diagonal at both its ends, and subtracts it between them.
        size = len(self.unknown)
        equation = np.full(self.node_count, -1)
        equation[self.unknown] = np.arange(size)
        start, end = equation[self.starts], equation[self.ends]
        self.ends_at_unknown = end >= 0
        rows, columns = np.concatenate([start, end, start, end]), np.concatenate([start, end, end, start])
        in_matrix = (rows >= 0) & (columns >= 0)
        # A term is a link's conductance for the head at its start or, in the second half of the columns, at its end.
        by_start, by_end = np.arange(len(start)), len(start) + np.arange(len(start))
        self._term_links = np.concatenate([by_start, by_end, by_end, by_start])[in_matrix]
        self._term_signs = np.repeat([1.0, 1.0, -1.0, -1.0], len(start))[in_matrix]
        self._cells, self._term_cells = np.unique((columns * size + rows)[in_matrix], return_inverse=True)

    def drops(self, heads: Array) -> Array:
        """Return the head at the start of each link less that at its end."""
        drops: Array = heads[:, self.starts] - heads[:, self.ends]
        return drops

    def net_inflows(self, flows: Array) -> Array:
        """Return what the links bring to each node of unknown head, less what they take from it."""
        net = _sum_by(self.ends, flows, self.node_count) - _sum_by(self.starts, flows, self.node_count)
        return net[:, self.unknown]

    def parts(self, joins: Mask) -> Indices:
        """Return a number for each node, which is the same for nodes that the links marked in `joins` connect.

        It is 0 for every node that they connect to a tank or to the air.
        """
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        states, ground = len(joins), self.node_count - 1
        vertex = np.full(self.node_count, ground)
        vertex[self.unknown] = self.unknown
        rows, links = np.nonzero(joins)
        offsets, size = rows * self.node_count, states * self.node_count
        edges = vertex[self.starts[links]] + offsets, vertex[self.ends[links]] + offsets
        _, labels = connected_components(coo_array((np.ones(len(links)), edges), shape=(size, size)), directed=False)
        labels = labels.reshape(states, self.node_count)[:, vertex]
        return np.where(labels == labels[:, [ground]], 0, labels + 1)

    def head_changes(self, by_start: Array, by_end: Array, *surpluses: Array) -> list[Array]:
        """Return, for each surplus of flow at the nodes of unknown head, the change of every head that carries it off.

        `by_start` is the flow that a link gains for each metre of head at its start, and `by_end` what it loses for
        each metre at its end. Raises `LinAlgError` if the heads are not determined.
        """
        conductances = np.concatenate([by_start, by_end], axis=1)
        states, size = len(conductances), len(self.unknown)
        cells = _sum_by(self._term_cells, conductances[:, self._term_links] * self._term_signs, len(self._cells))
        right_sides = np.stack(surpluses, axis=-1)
        changes = np.zeros((len(surpluses), states, self.node_count))
        solved: NDArray[np.floating]
        if size > _DENSE_LIMIT:
            solved = self._solve_sparse(cells, right_sides)
        else:
            matrices = np.zeros((states, size * size))
            matrices[:, self._cells] = cells
            # The cells are numbered column by column, as a sparse matrix wants them.
            solved = np.linalg.solve(matrices.reshape(states, size, size).transpose(0, 2, 1), right_sides)
        changes[:, :, self.unknown] = solved.transpose(2, 0, 1)
        return list(changes)

    def _solve_sparse(self, cells: Array, right_sides: Array) -> Array:
        """Solve all the states at once, as the blocks on the diagonal of one sparse matrix."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        states, size, _ = right_sides.shape
        columns, rows = np.divmod(self._cells, size)
        all_rows = (rows + size * np.arange(states)[:, None]).ravel()
        column_starts = np.append(0, np.tile(np.bincount(columns, minlength=size), states).cumsum())
        matrix = csc_array((cells.ravel(), all_rows, column_starts), shape=(states * size, states * size))
        try:
            # The matrix has a symmetric pattern, and its rows are far too sparse to gain from being grouped in panels.
            factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01, relax=1, panel_size=1)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(error) from None
        solved: Array = factors.solve(right_sides.reshape(states * size, -1)).reshape(right_sides.shape)
        return solved
