"""The tables of the paper, computed afresh and set beside the printed values.

The printed figures are those of Lotfi, Carter, Meysami, Ha, Nketia, Shirtliffe and Rayan,
*A QUBO Formulation for Nowhere-Zero k-Flows*. None stands for a cell that it leaves blank.
"""

import itertools
import math
import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import networkx as nx

from ..algorithms.flows import flow_number
from ..algorithms.qubo import flow_model
from ..graphs.generators import doubled_graph, named_graph, random_cubic_graph
from .checks import C3_BUDGET, EncodingChecks, check_encoding

__all__ = ["TABLES", "Cell"]


class Cell(NamedTuple):
    """One figure of a table."""

    row: str
    column: str
    computed: object
    printed: object

    @property
    def agrees(self) -> bool:
        return self.printed is None or self.computed == self.printed


_NAMES = {
    "K3": "complete:3", "K4": "complete:4", "K5": "complete:5",
    "K3,3": "bipartite:3,3", "K3,4": "bipartite:3,4",
    "C4": "cycle:4", "C5": "cycle:5", "C6": "cycle:6",
    "Theta2": "theta:2", "Theta3": "theta:3", "Theta4": "theta:4", "Theta5": "theta:5",
    "Q3": "cube", "prism": "prism:3", "Petersen": "petersen",
    "GP(7,2)": "gp:7,2", "GP(8,3)": "gp:8,3", "J5": "flower:5", "J7": "flower:7",
}  # fmt: skip


def _graph(name: str) -> nx.Graph:
    single = name.removesuffix(" doubled")
    G = named_graph(_NAMES[single])
    return G if single == name else doubled_graph(G)


def _check(G: nx.Graph, k: int, **options: Any) -> EncodingChecks:
    return check_encoding(G, k, encoding="modular", **options)


def _variables(G: nx.Graph, k: int) -> int:
    return flow_model(G, k, encoding="modular").stats().variables


def _shape(G: nx.Graph) -> tuple[int, int, int]:
    """n, m and the cycle rank of a connected graph."""
    return len(G), G.number_of_edges(), G.number_of_edges() - len(G) + 1


def _row(
    row: str, columns: str, computed: Sequence[object], printed: Sequence[object]
) -> Iterator[Cell]:
    return (Cell(row, *cell) for cell in zip(columns.split(), computed, printed, strict=True))


def _representative() -> Iterator[Cell]:
    """Representative exact flow counts"""
    for name, k, *printed in (
        ("K3", 2, 3, 1, 1, True, 7, 1),
        ("K4", 3, 6, 3, 0, None, 21, 0),
        ("K4", 4, 6, 3, 6, True, 27, 6),
        ("K3,3", 3, 9, 4, 2, True, 33, 2),
        ("Theta3", 3, 3, 2, 2, True, 9, 2),
        ("prism", 3, 9, 4, 0, None, 33, 0),
        ("Petersen", 3, 15, 6, 0, None, 57, 0),
        ("Petersen", 4, 15, 6, 0, None, 72, 0),
        ("Petersen", 5, 15, 6, 240, True, 87, None),
        ("K4 doubled", 3, 12, 9, 176, True, 36, 176),
        ("Q3", 5, 12, 5, 156, True, 69, 156),
    ):
        checks = _check(G := _graph(name), k)
        computed = (*_shape(G)[1:], checks.flows, checks.c1, _variables(G, k), checks.c3_count)
        yield from _row(f"{name}, k={k}", "edges rank flows C1 variables C3", computed, printed)


def _configurations() -> Iterator[Cell]:
    """Checks C1 to C3 on the paper's families, at each k ≤ 6 within the budget of C3"""
    simple = ("K3", "K4", "K5", "K3,3", "C4", "C5", "C6", "Q3", "prism", "Petersen")
    for name in (*simple, "Theta2", "Theta3", "Theta4", "Theta5", "K3 doubled", "K4 doubled"):
        G = _graph(name)
        for k in range(2, 7):
            if (k - 1) ** G.number_of_edges() <= C3_BUDGET or (name, k) == ("Petersen", 5):
                yield Cell(name, f"k={k}", _check(G, k).passed, True)


def _robustness() -> Iterator[Cell]:
    """Robustness sweeps: the count is the same in every case"""
    weights = (1, 1), (10, 1), (1, 10), (0.1, 1), (1, 0.1), (5, 0.5)
    for sweep, name, k, *printed in (
        ("orientations", "K4", 4, 64, 6),
        ("orientations", "K3,3", 3, 512, 2),
        ("orientations", "Theta3", 3, 8, 2),
        ("roots", "K3,3", 3, 6, 2),
        ("roots", "Petersen", 5, 10, 240),
        ("weights", "K4", 4, 6, 6),
    ):
        G = _graph(name)
        if sweep == "orientations":
            cases = [_check(D, k) for D in _orientations(G)]
        elif sweep == "roots":
            cases = [_check(G, k, root=root) for root in G]
        else:
            cases = [_check(G, k, edge_penalty=A, vertex_penalty=B) for A, B in weights]
        counts = sorted({case.flows for case in cases})
        computed = len(cases), counts if counts[1:] else counts[0], all(c.passed for c in cases)
        yield from _row(f"{sweep}, {name}, k={k}", "cases count checks", computed, (*printed, True))


def _orientations(G: nx.Graph) -> Iterator[nx.MultiDiGraph]:
    for arcs in itertools.product(*(((u, v), (v, u)) for u, v in G.edges())):
        D = nx.empty_graph(G.nodes, nx.MultiDiGraph)
        D.add_edges_from(arcs)
        yield D


def _structure() -> Iterator[Cell]:
    """Structure of the models at A = B = 1"""
    for name, k, *printed in (
        ("Theta3", 3, 9, 36, 1.000, 39, 144, 72),
        ("K4", 4, 27, 189, 0.538, 198, 256, 128),
        ("K3,3", 3, 33, 174, 0.330, 189, 144, 72),
        ("prism", 3, 33, 174, 0.330, 189, 144, 72),
        ("K4 doubled", 3, 36, 342, 0.543, 444, 576, 288),
        ("Petersen", 4, 72, 558, 0.218, 591, 256, 128),
        ("Petersen", 5, 87, 873, 0.233, 915, 400, 200),
        ("Q3", 5, 69, 681, 0.290, 712, 400, 200),
    ):
        s = flow_model(_graph(name), k, encoding="modular").stats()
        computed = (
            s.variables,
            s.couplers,
            round(s.density, 3),
            s.offset,
            s.max_coefficient,
            s.dynamic_range,
        )
        yield from _row(
            f"{name}, k={k}", "variables couplers density offset max|Q| range", computed, printed
        )


def _named() -> Iterator[Cell]:
    """Flow numbers and variable counts of named graphs"""
    for name, *printed in (
        ("K3", 3, 3, 1, 2, 13, 16),
        ("K4", 4, 6, 3, 4, 27, 33),
        ("K5", 5, 10, 6, 2, 42, 52),
        ("K3,3", 6, 9, 4, 3, 42, 51),
        ("K3,4", 7, 12, 6, 3, 54, 66),
        ("C5", 5, 5, 1, 2, 23, 28),
        ("C6", 6, 6, 1, 2, 28, 34),
        ("Q3", 8, 12, 5, 3, 57, 69),
        ("Petersen", 10, 15, 6, 5, 72, 87),
        ("GP(7,2)", 14, 21, 8, 4, 102, 123),
        ("GP(8,3)", 16, 24, 9, 3, 117, 141),
    ):
        G = _graph(name)
        computed = (*_shape(G), flow_number(G), _variables(G, 4), _variables(G, 5))
        yield from _row(name, "nodes edges rank flow_number vars(k=4) vars(k=5)", computed, printed)


def _random_cubic() -> Iterator[Cell]:
    """Random cubic graphs, from our own seeds"""
    for n, *printed in (
        (6, 42, 51),
        (8, 57, 69),
        (10, 72, 87),
        (12, 87, 105),
        (14, 102, 123),
        (16, 117, 141),
    ):
        yield from _family(f"n={n}", [random_cubic_graph(n, seed) for seed in range(5)], printed)


def _random_gnm() -> Iterator[Cell]:
    """Random connected bridgeless G(n, m), from our own seeds"""
    rng = random.Random(0)
    for n, m, size in (
        (10, 14, 5),
        (10, 16, 5),
        (10, 18, 5),
        (15, 19, 3),
        (15, 21, 5),
        (15, 23, 5),
        (20, 28, 5),
    ):
        graphs: list[nx.Graph] = []
        while len(graphs) < size:
            G = nx.gnm_random_graph(n, m, rng)
            if min(d for _, d in G.degree) > 1 and nx.is_k_edge_connected(G, 2):
                graphs.append(G)
        yield from _family(f"n={n}, m={m}", graphs, (None, None))


def _family(row: str, graphs: list[nx.Graph], printed: Sequence[object]) -> Iterator[Cell]:
    """Other samples than the paper's have other flow numbers, but obey its variable formula."""
    numbers = sorted(Counter(map(flow_number, graphs)).items())
    yield Cell(row, "flow_numbers", ", ".join(f"{k} (x{times})" for k, times in numbers), None)
    formula = True
    for k, in_print in zip((4, 5), printed, strict=True):
        counts = [_variables(G, k) for G in graphs]
        low, high = min(counts), max(counts)
        yield Cell(row, f"vars(k={k})", low if low == high else f"{low}-{high}", in_print)
        for G, variables in zip(graphs, counts, strict=True):
            levels = [2 * ((k - 1) * G.degree[v] // k) + 1 for v in list(G)[:-1]]
            bits = sum(math.ceil(math.log2(level)) for level in levels)
            formula &= variables == (k - 1) * G.number_of_edges() + bits
    yield Cell(row, "formula", formula, True)


def _snarks() -> Iterator[Cell]:
    """Snarks"""
    for name, k, *printed in (
        ("Petersen", 3, 10, 15, 6, 0, None, 57, 312),
        ("Petersen", 4, 10, 15, 6, 0, None, 72, 558),
        ("Petersen", 5, 10, 15, 6, 240, True, 87, 873),
        ("J5", 3, 20, 30, 11, 0, None, 117, 657),
        ("J5", 4, 20, 30, 11, 0, None, 147, 1173),
        ("J5", 5, 20, 30, 11, 16200, True, 177, 1833),
        ("J7", 3, 28, 42, 15, 0, None, 165, 933),
        ("J7", 4, 28, 42, 15, None, None, 207, 1665),
        ("J7", 5, 28, 42, 15, None, None, 249, 2601),
    ):
        checks = _check(G := _graph(name), k)
        computed = (
            *_shape(G),
            checks.flows,
            checks.c1,
            *flow_model(G, k, encoding="modular").bqm.shape,
        )
        columns = "nodes edges rank flows C1 variables couplers checks"
        yield from _row(f"{name}, k={k}", columns, (*computed, checks.passed), (*printed, True))


#: Each table by name. Its docstring is its title.
TABLES: dict[str, Callable[[], Iterator[Cell]]] = {
    "representative": _representative,
    "configurations": _configurations,
    "robustness": _robustness,
    "structure": _structure,
    "named": _named,
    "random-cubic": _random_cubic,
    "random-gnm": _random_gnm,
    "snarks": _snarks,
}
