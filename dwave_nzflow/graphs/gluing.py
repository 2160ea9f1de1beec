"""Gluing flows of a graph's pieces into a flow of the graph, at k = 2, 3, 4 or 5.

A piece's flow stays a flow under any automorphism of the group of values: Z₂ × Z₂ at k = 4, and
otherwise Zₖ. One of those makes it agree with its parent's at their joint, provided that the two
have the same *pattern* there. Only three edges at k = 5 have more than one pattern: two of their
values are equal, and the pattern says which is the third.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from .flows import klein_to_residues, residues_to_klein
from .indexed import IndexedGraph, Ints
from .pieces import Pieces

__all__ = ["GLUED_ORDERS", "choose_flows", "glue", "has_patterns", "on_darts"]

#: The k at which any two flows that have the same pattern can be made to agree.
GLUED_ORDERS = range(2, 6)


def has_patterns(k: int, darts: list[int]) -> bool:
    """Return whether two flows may fail to agree at a joint with these darts."""
    return k == 5 and len(darts) == 3


def on_darts(values: Ints, darts: Ints | list[int], k: int) -> Ints:
    """Return the residues that leave along some darts, from rows of residues on the edges."""
    darts = np.asarray(darts, np.int64)
    return np.asarray(values[..., darts >> 1] * (1 - 2 * (darts & 1)) % k)


def choose_flows(pieces: Pieces, k: int, flows: list[Ints]) -> Ints | None:
    """Choose a flow for each piece, so that their patterns match at every joint.

    Parameters
    ----------
    flows : list of arrays
        For each shape, some of its flows, as rows of residues on its own edges.

    Returns
    -------
    array or None
        The residues on the edges of ``pieces.cut.graph``, or None if no choice matches.
    """
    if not all(map(len, flows)):
        return None
    shape_of = pieces.shape_of_piece.tolist()
    known: dict[tuple[int, ...], Ints] = {}

    def patterns(piece: int, darts: list[int]) -> Ints:
        """Return the pattern that each flow of the piece's shape has on these darts."""
        shape = shape_of[piece]
        in_shape = pieces.shape_darts[darts] - 2 * pieces.starts[shape]
        if (key := (shape, *in_shape.tolist())) not in known:
            first, second, third = on_darts(flows[shape], in_shape, k).T
            known[key] = (first == third) + 2 * (first == second)  # the place of the odd value
        return known[key]

    # From the leaves up, strike out each flow of a piece that some child has nothing to match.
    joints = [joint for joint in pieces.joints if has_patterns(k, joint.darts)]
    is_usable = [np.ones(len(flows[shape]), bool) for shape in shape_of]
    for piece, parent, darts, parent_darts in reversed(joints):
        is_offered = np.zeros(3, bool)
        is_offered[patterns(piece, darts)[is_usable[piece]]] = True
        is_usable[parent] &= is_offered[patterns(parent, parent_darts)]
        if not is_usable[parent].any():
            return None
    # From the roots down, give each piece the first usable flow that matches its parent's.
    chosen = [int(usable.argmax()) for usable in is_usable]
    for piece, parent, darts, parent_darts in joints:
        wanted = patterns(parent, parent_darts)[chosen[parent]]
        chosen[piece] = int((is_usable[piece] & (patterns(piece, darts) == wanted)).argmax())

    # Lay the chosen flows end to end, and pick each edge's value from its own piece's.
    rows = [flows[shape][row] for shape, row in zip(shape_of, chosen, strict=True)]
    row_starts = np.cumsum([0, *map(len, rows)])[:-1]
    shifts = (row_starts - pieces.starts[pieces.shape_of_piece])[pieces.piece_of_edge]
    end_to_end = np.concatenate([np.zeros(0, np.int64), *rows])
    return on_darts(end_to_end, pieces.shape_darts[::2] + 2 * shifts, k)


def glue(graph: IndexedGraph, pieces: Pieces, k: int, values: Ints) -> Ints:
    """Turn rows of flows on ``pieces.cut.graph`` into rows of residues on the whole graph.

    A row of the result is a flow exactly if the patterns of that row match at every joint.
    """
    automorphisms, negative = _group(k)
    if k == 4:
        values = residues_to_klein(pieces.cut.graph, values)
    # `leaving` is indexed by [row, dart], and `automorphisms` by [number, value].
    leaving = np.stack([values, negative[values]], axis=2).reshape(len(values), -1)
    # The automorphism of each piece, in each row. A root keeps the first, which is the identity.
    applied = np.zeros((len(values), len(pieces.shape_of_piece)), np.int64)
    for piece, parent, darts, parent_darts in pieces.joints:
        wanted = negative[automorphisms[applied[:, parent, None], leaving[:, parent_darts]]]
        agrees: NDArray[np.bool_] = (automorphisms[:, leaving[:, darts]] == wanted).all(axis=2)
        applied[:, piece] = agrees.argmax(axis=0)  # the identity, if the patterns differ
    own = pieces.cut.darts[::2]
    glued = automorphisms[applied[:, pieces.piece_of_edge[own >> 1]], leaving[:, own]]
    return klein_to_residues(graph, glued) if k == 4 else np.asarray(glued)


def _group(k: int) -> tuple[Ints, Ints]:
    """Return the automorphisms of the group of values, as rows, and each value's negative."""
    elements = np.arange(k)
    if k == 4:
        return np.array([(0, *rest) for rest in itertools.permutations((1, 2, 3))]), elements
    return np.outer(elements[1:], elements) % k, -elements % k
