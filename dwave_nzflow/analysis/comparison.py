"""Flow models beside Ocean's colouring QUBO, on the same question."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import dimod
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..arguments import check_k, check_positive
from ..encodings.base import Betas
from ..encodings.choice import Chooser
from ..encodings.model import FlowModel
from ..encodings.problem import Problem, sample_bits
from ..encodings.registry import compact_encoding, encoding_names
from ..encodings.tree import TREE
from ..errors import EmbeddingError, NoFlowError
from ..graphs.indexed import IndexedGraph, Ints, index_graph
from ..graphs.structure import check_obstructions
from ..hardware.chip import Chip, Target, as_chip
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT, METHODS, Embedder, EmbeddingOptions
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.embedding.routing.router import can_route_on
from ..sampling.outcome import check_countable
from ..sampling.request import Request, read_sampler
from ..sampling.run import Run, make_run
from ..sampling.send import send
from ..table import RECEIPT_COLUMNS, Table
from .coloring import face_sides, is_cubic
from .success import TimeToSolution

__all__ = ["compare", "compare_with_coloring"]

_OTHER_QUESTION = "vertex colouring"


def compare_with_coloring(
    G: nx.Graph,
    k: int,
    sampler: dimod.Sampler | None = None,
    *,
    encodings: Iterable[str] | None = None,
    targets: Iterable[Target] = (),
    method: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int | None = None,
    **sampler_args: Any,
) -> Table:
    """Set the flow encodings beside ``vertex_color_qubo`` on problems equivalent to a k-flow.

    Those are k-colouring the faces of a planar graph, and 3-edge-colouring a cubic graph at
    k = 4. If neither applies, k-colouring `G` itself is offered for its size alone.

    Parameters
    ----------
    G : NetworkX graph
    k : int
        A fraction is refused: the colouring models have a whole number of colours.
    sampler : dimod sampler, optional
        Called once a row. By default dwave_networkx's default sampler, else the local annealer.
    encodings : iterable of str, optional
        By default all that serve `k`, but "tree" only if it splits a vertex.
    targets : iterable of targets, optional
        Such as ``["pegasus", "zephyr"]``: adds the qubits and the longest chain on each.
    method : {"routed", "chains"}, optional
        By default both are shown, if the sampler or a target is a Pegasus or Zephyr chip. Every
        model gets a row with chains. The compact flow encoding and each colouring then get one
        more, routed. All rows have the same copies, reads, annealing time and timeout.
    timeout : float, default 60
        Seconds for each embedding.
    seed, **sampler_args
        As for `sample_flows`.

    Returns
    -------
    Table
        A row a model and method.
        ``range`` is its largest coefficient over its smallest coupler, and
        ``tts`` is in seconds. A value is None where the model did not fit or was not sampled.
        On a chip a row also holds `FlowSamples.receipt`, which is not printed.

    Raises
    ------
    ValueError
        If the sampler drops reads, so that success rates cannot be known.

    Notes
    -----
    An error during the sampling has the attribute ``finished``: the table of the rows before it.

    Examples
    --------
    >>> table = compare_with_coloring(nx.cubical_graph(), 4, encodings=["klein"], num_reads=10)
    >>> [(row["problem"], row["variables"]) for row in table]
    [('flow', 24), ('face colouring', 24), ('edge colouring', 36)]
    """
    graph, timeout = index_graph(G), check_positive("timeout", timeout)
    k = check_k(k, "the colouring models have a whole number of colours")
    request = Request.of(read_sampler(sampler), sampler_args | {"seed": seed}, timeout)
    return compare(graph, k, request, encodings, targets, method)


def compare(
    graph: IndexedGraph,
    k: int,
    request: Request,
    encodings: Iterable[str] | None,
    targets: Iterable[Target],
    method: str | None,
) -> Table:
    """`compare_with_coloring`, for a request that has been checked."""
    stack, chips = request.stack, [as_chip(target) for target in _several(targets)]
    check_countable(stack, {"protocol": request.protocol})
    own_chip = None if stack.chip is None else stack.hardware
    if method == "routed" and own_chip and request.placing.method == "chains":
        raise ValueError("an argument for chains has no use with method='routed'")
    ways = _methods(method, request.placing.method, own_chip, chips)
    for_chip = [choice.encoding for choice in Chooser(graph, k).for_chip(may_route=True)]
    usual = [name for name in encoding_names(k) if name != TREE or name in for_chip]
    names = usual if encodings is None else _several(encodings)
    models: list[tuple[str, Problem]] = [("flow", FlowModel(graph, k, name)) for name in names]
    equivalents = list(_equivalent_colorings(graph, k))
    models += equivalents or [(_OTHER_QUESTION, _Coloring(graph.n, graph.pairs, k))]
    cases = [
        (name, problem, way)
        for way in ways
        for name, problem in models
        if way == ways[0] or name != "flow" or problem.encoding in (compact_encoding(k), *for_chip)
    ]
    cases.sort(key=lambda case: case[0] == _OTHER_QUESTION)
    notes = []
    try:
        check_obstructions(graph, k)
    except NoFlowError as proof:
        notes.append(f"Nothing was sampled, since {proof}.")

    # Prepare every row first, so that errors come before any cost. If we do not embed, each model
    # is sampled once. A sampler that embeds by itself skips the routed rows.
    sampled = ways if own_chip else ["chains"] if stack.embedder else ways[:1]
    prepared = []
    for name, problem, way in cases:
        placing = replace(request.placing, method=way)
        run, embedded = None, {}
        if not notes and name != _OTHER_QUESTION and way in sampled:
            with contextlib.suppress(EmbeddingError):
                run = make_run(problem, replace(request, placing=placing) if own_chip else request)
            embedded = {own_chip: run.embedding if run else None} if own_chip else {}
        row = _size(name, problem) | ({"method": way} if chips or own_chip else {})
        prepared.append((row | _qubits(problem, chips, placing, embedded), run))
    if not equivalents:
        notes.append(
            "No colouring is equivalent here: vertex colouring is a comparison of size only."
        )

    rows: list[dict[str, Any]] = []
    try:
        for row, run in prepared:
            rows.append(row | _success(run))
    except BaseException as error:
        request.hand_over(error, Table(rows, "\n".join(notes), RECEIPT_COLUMNS))
        raise
    return Table(rows, "\n".join(notes), RECEIPT_COLUMNS)


def _methods(
    chosen: str | None, implied: str, own_chip: Chip | None, chips: list[Chip]
) -> list[str]:
    """The methods to show, with chains first."""
    if chosen is not None and chosen not in METHODS:
        raise ValueError(f"method must be 'routed' or 'chains', not {chosen!r}")
    chips = chips if own_chip is None else [own_chip, *chips]
    if chosen is not None and not chips:
        raise ValueError("method= needs a structured sampler or a target")
    if chosen is not None:
        return [chosen]
    routable = implied == "auto" and chips and all(map(can_route_on, chips))
    return ["chains", "routed"] if routable else ["chains"]


class _Coloring(Problem):
    """Colouring the vertices 0…n−1, with one-hot colours and the offset that makes success 0."""

    encoding = "vertex_color_qubo"
    gap = 1.0
    betas = Betas(hot=2.0, cold=3.0)  # as good a schedule as the flow models get

    def __init__(self, n: int, pairs: Iterable[Iterable[int]], colors: int) -> None:
        self.order, self.colors = n, colors
        graph = nx.empty_graph(n)
        graph.add_edges_from(pairs)
        self.ends = np.array(graph.edges, np.int64).reshape(-1, 2).T
        labels = {(v, c): f"v{v}_{c}" for v in range(n) for c in range(colors)}
        # No colouring satisfies a loop, which `solved` knows and Ocean's generator refuses.
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        self.bqm = dimod.BQM(dict.fromkeys(labels, 0), {}, 0, dimod.BINARY)
        self.bqm.update(dimod.generators.vertex_coloring(graph, range(colors)))
        self.bqm.offset = n
        self.bqm.relabel_variables(labels)

    @property
    def title(self) -> str:
        return f"{self.colors}-colouring of {self.order} vertices"

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        bits = sample_bits(samples, self.bqm.variables)
        bits = bits.reshape(len(bits), self.order, self.colors)
        clash = (bits[:, self.ends[0]] & bits[:, self.ends[1]]).any(axis=(1, 2))
        return np.asarray((bits.sum(axis=2) == 1).all(axis=1) & ~clash)

    def sites(self) -> Ints:
        return np.arange(self.order).repeat(2 * self.colors).reshape(-1, 2)


def _equivalent_colorings(graph: IndexedGraph, k: int) -> Iterator[tuple[str, Problem]]:
    if (sides := face_sides(graph)) is not None:
        yield "face colouring", _Coloring(int(sides.max(initial=0)) + 1, sides.tolist(), k)
    if k == 4 and graph.m and is_cubic(graph):
        corners = [(at[i][0], at[i - 1][0]) for at in graph.incidence for i in range(3)]
        yield "edge colouring", _Coloring(graph.m, corners, 3)


def _several(values: Any) -> list[Any]:
    """A lone name, graph or sampler, where a list of them is due, stands for a list of one."""
    return [values] if isinstance(values, str | nx.Graph | dimod.Sampler) else list(values)


def _size(name: str, problem: Problem) -> dict[str, Any]:
    stats = problem.stats()
    return {
        "problem": name,
        "encoding": problem.encoding,
        "equivalent": name != _OTHER_QUESTION,
        "variables": stats.variables,
        "couplers": stats.couplers,
        "range": stats.dynamic_range,
        "gap": stats.gap,
    }


def _qubits(
    problem: Problem,
    chips: list[Chip],
    placing: EmbeddingOptions,
    embedded: dict[Chip, FlowEmbedding | None],
) -> dict[str, int | None]:
    """The columns of each chip. A model is not embedded again where it has been `embedded`."""
    row: dict[str, int | None] = {}
    for chip in chips:
        twin = next((other for other in embedded if chip.has_couplers_of(other)), chip)
        if twin not in embedded:
            embedded[chip] = None
            with contextlib.suppress(EmbeddingError):
                embedded[chip] = Embedder(problem, chip, replace(placing, copies=None)).embedding()
        embedding = embedded[twin]
        row[f"{chip.name}_qubits"] = None if embedding is None else embedding.num_qubits
        row[f"{chip.name}_chain"] = None if embedding is None else embedding.longest_chain
    return row


def _success(run: Run[Problem] | None) -> dict[str, Any]:
    if run is not None:
        with contextlib.suppress(EmbeddingError):  # a composite's fixed embedding did not fit
            outcome = send(run)
            result = TimeToSolution.of(outcome)
            return {"success_rate": result.probability, "tts": result.tts, **outcome.receipt()}
    return {"success_rate": None, "tts": None}
