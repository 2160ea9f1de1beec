"""Flows written piece by piece: the distinct pieces of a graph lie side by side in one model."""

import itertools
from collections import Counter
from collections.abc import Callable
from functools import cached_property

import dimod
import numpy as np

from ..graphs.flows import defects
from ..graphs.gluing import choose_flows, glue, has_patterns, on_darts
from ..graphs.indexed import IndexedGraph, Ints
from ..graphs.pieces import pieces_of
from .codec import FlowCodec, WrappedCodec
from .problem import Part
from .tiling import Tiling

__all__ = ["Glued", "Pinned"]

#: The values that leave a vertex of degree 3 in a 5-flow, in each of the three patterns.
_PATTERNS = (3, 1, 1), (1, 3, 1), (1, 1, 3)


class Glued(WrappedCodec):
    """The codec for a graph that is cut into pieces. The model has each shape of piece once.

    Parameters
    ----------
    graph : IndexedGraph
        With its blocks apart, and no path through vertices of degree 2.
    root_dart : int or None
        A dart whose vertex is to be left unconstrained.
    codec_for : callable
        Makes the codec for the graph of the shapes, given that graph and its root.
    """

    def __init__(
        self,
        graph: IndexedGraph,
        k: int,
        root_dart: int | None,
        codec_for: Callable[[IndexedGraph, int | None], FlowCodec],
    ) -> None:
        self.graph, self.k, self.pieces = graph, k, pieces_of(graph)
        #: The shapes that the model holds, in order. A shape's own copy is at its own number.
        self._copies = self._shapes_to_hold()
        self._held = self._side_by_side()
        root = None
        if root_dart is not None:
            dart = self.pieces.shape_darts[self.pieces.cut.darts[root_dart]]
            root = self._held.pairs[dart >> 1][dart & 1]
        super().__init__(codec_for(self._held, root))

    def _shapes_to_hold(self) -> list[int]:
        return list(range(len(self.pieces.starts) - 1))

    def _side_by_side(self) -> IndexedGraph:
        """Return the graph of all the copies."""
        shapes, starts = self.pieces.shapes, self.pieces.starts
        order, parts = 0, [np.zeros((2, 0), np.int64)]
        for shape in self._copies:
            span = slice(starts[shape], starts[shape + 1])
            ends = np.array([shapes.tails[span], shapes.heads[span]])
            parts.append(ends - ends.min() + order)
            order = int(parts[-1].max()) + 1
        return IndexedGraph.from_arrays(order, *np.hstack(parts))

    @cached_property
    def _starts(self) -> Ints:
        """The edge at which each copy starts, and the end of the last."""
        return np.cumsum([0, *np.diff(self.pieces.starts)[self._copies]])

    @cached_property
    def _patterned_joints(self) -> list[tuple[int, ...]]:
        """The shape and its darts at each joint with a parent where patterns must match."""
        pieces = self.pieces
        joints = (joint for joint in pieces.joints if has_patterns(self.k, joint.darts))
        ways = {
            (int(pieces.shape_of_piece[piece]), *sorted(pieces.shape_darts[darts].tolist()))
            for piece, _, darts, _ in joints
        }
        return sorted(ways)

    def _solved_copies(self, values: Ints) -> Ints:
        """Return whether each copy holds a flow, in each row of values."""
        held = self._held
        faults = defects(held, self.k, values)
        at_edge = faults[:, held.n :] | faults[:, held.tails] | faults[:, held.heads]
        return np.asarray(~np.logical_or.reduceat(at_edge, self._starts[:-1], axis=1))

    def read(self, samples: object) -> Ints:
        """Glue each read by itself. Its row is all zero unless every piece in it has a flow."""
        values = self.inner.read(samples)
        glued = np.zeros((len(values), self.graph.m), np.int64)
        if self.graph.m and (rows := np.flatnonzero(self._solved_copies(values).all(axis=1))).size:
            glued[rows] = glue(self.graph, self.pieces, self.k, self._on_pieces(values[rows]))
        return glued

    def _on_pieces(self, values: Ints) -> Ints:
        """Give each piece its flow from the same read, for rows in which every copy has one."""
        return on_darts(values, self.pieces.shape_darts[::2], self.k)

    def collector(self) -> Callable[[object], Ints | None]:
        flows = self._no_flows()

        def collect(samples: object) -> Ints | None:
            if not self.graph.m or not self._add_flows(flows, self.inner.read(samples)):
                return None
            chosen = choose_flows(self.pieces, self.k, flows)
            return (
                None if chosen is None else glue(self.graph, self.pieces, self.k, chosen[None])[0]
            )

        return collect

    def _no_flows(self) -> list[Ints]:
        """Return an empty array of flows for each shape."""
        return [np.zeros((0, width), np.int64) for width in np.diff(self.pieces.starts)]

    def _add_flows(self, flows: list[Ints], values: Ints) -> bool:
        """Add each shape's flows in some rows of values to its array. Return whether any is new."""
        before, solved = sum(map(len, flows)), self._solved_copies(values)
        for copy, shape in enumerate(self._copies):
            if solved[:, copy].any():
                found = values[solved[:, copy], self._starts[copy] : self._starts[copy + 1]]
                flows[shape] = np.unique(np.vstack([flows[shape], found]), axis=0)
        return sum(map(len, flows)) > before

    def parts(self) -> list[Part]:
        shares = (np.diff(self._starts) / max(1, self._held.m)).tolist()
        ways = Counter(shape for shape, *_ in self._patterned_joints)
        # A shape that has to match a parent may be asked for any of the three patterns.
        return [
            Part(share, 3 * ways[copy], 1 / 3) if ways[copy] else Part(share)
            for copy, share in enumerate(shares)
        ] or [Part()]

    def piece_counts(self) -> dict[str, int]:
        return {
            "pieces": len(self.pieces.shape_of_piece),
            "distinct_pieces": len(self.pieces.starts) - 1,
            "largest_piece": self.pieces.largest_order,
        }


class Pinned(Glued):
    """`Glued` at k = 5 for a sampler that returns few reads: every ground state gives a flow.

    For each way in which a shape meets a parent, the model has three more copies of it. A penalty
    pins each of those to one of the three patterns, so one read has whichever the parent needs.
    """

    def _shapes_to_hold(self) -> list[int]:
        pinned = [shape for shape, *_ in self._patterned_joints for _ in _PATTERNS]
        return super()._shapes_to_hold() + pinned

    def build(self) -> dimod.BinaryQuadraticModel:
        tiling, bqm = self.inner, self.inner.build()
        assert isinstance(tiling, Tiling)
        pins = itertools.product(self._patterned_joints, _PATTERNS)
        for copy, ((shape, *darts), leaving) in enumerate(pins, len(self.pieces.starts) - 1):
            for dart, value in zip(darts, leaving, strict=True):
                edge = (dart >> 1) - self.pieces.starts[shape] + self._starts[copy]
                residue = np.array(-value % self.k if dart & 1 else value)
                bits = tiling.scheme.write(self._held, residue).tolist()
                for variable, bit in zip(tiling.layout.edge_bits[edge], bits, strict=True):
                    bqm.add_linear(tiling.layout.labels[variable], self.gap * (1 - 2 * bit))
                    bqm.offset += self.gap * bit
        return bqm

    def _on_pieces(self, values: Ints) -> Ints:
        rows = np.zeros((len(values), self.pieces.cut.graph.m), np.int64)
        for row, read in zip(rows, values, strict=True):
            self._add_flows(flows := self._no_flows(), read[None])
            if (chosen := choose_flows(self.pieces, self.k, flows)) is not None:
                row[:] = chosen
        return rows

    def parts(self) -> list[Part]:
        return [Part(part.share) for part in super().parts()]

    def with_ports(self) -> None:
        return None  # that form of the model would lack the pins

    def cubic_gadgets(self) -> list[Ints]:
        return []
