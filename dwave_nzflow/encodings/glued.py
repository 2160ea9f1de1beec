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
from ..graphs.isomorphism import side_by_side
from ..graphs.pieces import pieces_of
from .codec import FlowCodec, WrappedCodec
from .problem import Part
from .tiling import Tiling

__all__ = ["Glued", "Pinned"]

#: The values that leave a vertex of degree 3 in a 5-flow, in each of the three patterns.
_PATTERNS = (3, 1, 1), (1, 3, 1), (1, 1, 3)


class Glued(WrappedCodec):
    """The codec for a graph that is cut into pieces. Isomorphic pieces are in the model once.

    Their common graph is called their *shape*. docs/pieces.md defines the *pattern* at a cut.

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
        #: The shape of each part of the model. Part s has shape s, and `Pinned` adds more parts.
        self._shape_of_part = self._list_parts()
        shapes = self.pieces.shapes
        ends = np.split(np.stack([shapes.tails, shapes.heads], axis=1), self.pieces.starts[1:-1])
        #: The parts as one graph, and the edge of it at which each starts.
        self._parts_graph, self._part_starts = side_by_side([ends[s] for s in self._shape_of_part])
        root = None
        if root_dart is not None:
            dart = self.pieces.shape_darts[self.pieces.cut.darts[root_dart]]
            root = self._parts_graph.pairs[dart >> 1][dart & 1]
        super().__init__(codec_for(self._parts_graph, root))

    def _list_parts(self) -> list[int]:
        """List the shape of each part of the model."""
        return list(range(len(self.pieces.starts) - 1))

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

    def _solved_parts(self, values: Ints) -> Ints:
        """Return whether each part holds a flow, in each row of values."""
        graph = self._parts_graph
        faults = defects(graph, self.k, values)
        at_edge = faults[:, graph.n :] | faults[:, graph.tails] | faults[:, graph.heads]
        return np.asarray(~np.logical_or.reduceat(at_edge, self._part_starts[:-1], axis=1))

    def read(self, samples: object) -> Ints:
        """Glue each read by itself.

        Its row is all zero unless every piece in it has a flow. At k = 5 the row may still not be
        a flow, since the patterns of one read need not match.
        """
        values = self.inner.read(samples)
        glued = np.zeros((len(values), self.graph.m), np.int64)
        if self.graph.m and (rows := np.flatnonzero(self._solved_parts(values).all(axis=1))).size:
            glued[rows] = glue(self.graph, self.pieces, self.k, self._on_pieces(values[rows]))
        return glued

    def _on_pieces(self, values: Ints) -> Ints:
        """Give each piece its flow from the same read, for rows in which every part has one."""
        return on_darts(values, self.pieces.shape_darts[::2], self.k)

    def collector(self) -> Callable[[object], Ints | None]:
        """Return a function that keeps each shape's flows from call to call, and glues them."""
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
        before, solved = sum(map(len, flows)), self._solved_parts(values)
        for part, shape in enumerate(self._shape_of_part):
            if solved[:, part].any():
                found = values[
                    solved[:, part], self._part_starts[part] : self._part_starts[part + 1]
                ]
                flows[shape] = np.unique(np.vstack([flows[shape], found]), axis=0)
        return sum(map(len, flows)) > before

    def parts(self) -> list[Part]:
        shares = (np.diff(self._part_starts) / max(1, self._parts_graph.m)).tolist()
        ways = Counter(shape for shape, *_ in self._patterned_joints)
        # A shape that has to match a parent may be asked for any of the three patterns.
        return [
            Part(share, solutions=3 * ways[part], useful=1 / 3) if ways[part] else Part(share)
            for part, share in enumerate(shares)
        ] or [Part()]

    def piece_counts(self) -> dict[str, int]:
        return {
            "pieces": len(self.pieces.shape_of_piece),
            "distinct_pieces": len(self.pieces.starts) - 1,
            "largest_piece": self.pieces.largest_order,
        }


class Pinned(Glued):
    """`Glued` at k = 5 for a sampler that returns few reads. Any read of zero energy glues.

    For each way in which a shape meets a parent, the model has three more copies of it. A penalty
    pins each of those to one of the three patterns, so one read has whichever the parent needs.
    """

    @property
    def _pins(self) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
        """The joint and the pattern of each part that follows the unpinned ones."""
        return list(itertools.product(self._patterned_joints, _PATTERNS))

    def _list_parts(self) -> list[int]:
        return super()._list_parts() + [shape for (shape, *_), _pattern in self._pins]

    def build(self) -> dimod.BinaryQuadraticModel:
        tiling, bqm = self.inner, self.inner.build()
        assert isinstance(tiling, Tiling)
        for part, ((shape, *darts), leaving) in enumerate(self._pins, len(self.pieces.starts) - 1):
            for dart, value in zip(darts, leaving, strict=True):
                edge = (dart >> 1) - self.pieces.starts[shape] + self._part_starts[part]
                residue = np.array(-value % self.k if dart & 1 else value)
                bits = tiling.scheme.write(self._parts_graph, residue).tolist()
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
