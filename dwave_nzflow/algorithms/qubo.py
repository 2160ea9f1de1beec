"""Flow problems as QUBOs."""

from collections.abc import Hashable

import dimod
import networkx as nx

from ..arguments import Ratio
from ..encodings.model import FlowModel
from ..graphs.indexed import index_graph

__all__ = ["flow_bqm", "flow_model", "flow_qubo"]


def flow_model(
    G: nx.Graph,
    k: Ratio,
    *,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
) -> FlowModel:
    """Build the model whose zero-energy states are the nowhere-zero k-flows of `G`.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are welcome.
    k : int
        The modulus, at least 2.
    encoding : str, default "auto"
        "modular" (the published Hamiltonian), "signed", "domain_wall", "staircase", "klein"
        (k = 4) or "gaussian" (k = 5). "auto" picks by k and by the degrees.
    root : node, optional
        A node left unconstrained, as its conservation follows from the others'. By default the
        last node for "modular", and none for the rest.
    edge_penalty, vertex_penalty : float, default 1
        The paper's weights A and B. "gaussian" and "staircase" have no edge penalty.

    Returns
    -------
    FlowModel
        With ``.bqm``, ``.encoding``, ``.encode(flow)``, ``.decode(sample)`` and ``.stats()``.

    Raises
    ------
    TooLargeError
        If the model would have more than 20 million terms.

    Notes
    -----
    Flows have energy 0, and every other state at least min(A, B). Building takes time linear in
    the size of the model.

    Examples
    --------
    >>> model = flow_model(nx.petersen_graph(), 5)
    >>> model
    <FlowModel 'gaussian', k=5: 50 variables, 180 couplers>
    >>> flow = nzf.nowhere_zero_flow(nx.petersen_graph(), 5)
    >>> model.decode(model.encode(flow)) == flow
    True
    """
    return FlowModel(index_graph(G), k, encoding, root, edge_penalty, vertex_penalty)


def flow_bqm(
    G: nx.Graph,
    k: Ratio,
    *,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
) -> dimod.BinaryQuadraticModel:
    """The BINARY model of `flow_model`, with its offset: flows have energy 0.

    Examples
    --------
    >>> flow_bqm(nx.petersen_graph(), 5, encoding="modular").shape
    (87, 873)
    """
    return FlowModel(index_graph(G), k, encoding, root, edge_penalty, vertex_penalty).bqm


def flow_qubo(
    G: nx.Graph,
    k: Ratio,
    *,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
) -> dict[tuple[str, str], float]:
    """The model of `flow_model` as a QUBO dict, for ``sampler.sample_qubo``.

    A dict has no offset, so flows have energy ``-flow_bqm(G, k).offset``. Every variable has a
    diagonal entry, and no off-diagonal entry is zero.

    Examples
    --------
    >>> Q = flow_qubo(nx.cycle_graph(3), 3)
    >>> len(Q), Q["x0_1", "x0_1"]
    (6, 0.0)
    """
    model = FlowModel(index_graph(G), k, encoding, root, edge_penalty, vertex_penalty)
    return {pair: float(bias) for pair, bias in model.bqm.to_qubo()[0].items()}
