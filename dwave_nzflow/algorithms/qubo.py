"""Flow problems as QUBOs."""

from collections.abc import Hashable

import dimod
import networkx as nx

from ..arguments import Ratio
from ..encodings.model import FlowModel
from ..graphs.indexed import index_graph

__all__ = ["flow_bqm", "flow_model", "flow_qubo", "maximum_support_flow_qubo"]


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
        Of any class. Loops and parallel edges are allowed.
    k : int or Fraction
        The modulus, at least 2. A fraction p/q asks for circular flows, whose values lie in q…p−q
        and are conserved mod p.
    encoding : str, default "auto"
        One of "modular" (the published Hamiltonian), "signed", "domain_wall", "staircase", "klein"
        (only at k = 4), "gaussian" (only at k = 5) and "tree" (at k = 3, 4 and 5, and linear in the
        graph's size). `encoding_names` lists those that serve a given k. "auto" chooses by k and by
        the degrees. "support" is the model of `maximum_support_flow_qubo`, and "tree+support" its
        linear form. "faces" writes a planar graph's flow as the differences of face colours.

        A prefix rewrites the graph first. Under "series+", as in "series+klein", edges in series
        share their variables. Under "split+", for k ≥ 5, the model is that of the 5-flows of a
        cubic graph, and keeps **only some flows**. "auto" never takes that one here.
    root : node, optional
        A node to leave unconstrained. No flow is gained, because conservation there follows from
        conservation elsewhere. After a rewriting, it is the vertex at which the node's first edge
        then ends. By default "modular" takes the last node, and the others take none.
    edge_penalty, vertex_penalty : float, default 1
        The weights A and B of the penalties on edges and on vertices. "gaussian" has no penalty on
        edges, and "staircase" has one only at a fraction. "support" has a default B of its own.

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
    Flows have energy 0, and every other state has at least min(A, B). Building takes time linear
    in the size of the model.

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
    """Build the binary quadratic model for the nowhere-zero k-flows of `G`.

    Parameters
    ----------
    G, k, encoding, root, edge_penalty, vertex_penalty
        As for `flow_model`.

    Returns
    -------
    dimod.BinaryQuadraticModel
        The BINARY model of `flow_model`. It includes its offset, so flows have energy 0.

    Raises
    ------
    TooLargeError
        If the model would have more than 20 million terms.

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
    """Build the QUBO for the nowhere-zero k-flows of `G`, as ``sampler.sample_qubo`` takes it.

    Parameters
    ----------
    G, k, encoding, root, edge_penalty, vertex_penalty
        As for `flow_model`.

    Returns
    -------
    dict
        The coefficients of `flow_model`, keyed by pairs of variables. Every variable has a
        diagonal entry, and no other entry is zero. A dict cannot hold the offset, so flows have
        energy ``-flow_bqm(G, k).offset``.

    Raises
    ------
    TooLargeError
        If the model would have more than 20 million terms.

    Examples
    --------
    >>> Q = flow_qubo(nx.cycle_graph(3), 3)
    >>> len(Q), Q["x0_1", "x0_1"]
    (6, 0.0)
    """
    model = FlowModel(index_graph(G), k, encoding, root, edge_penalty, vertex_penalty)
    return {pair: float(bias) for pair, bias in model.bqm.to_qubo()[0].items()}


def maximum_support_flow_qubo(
    G: nx.Graph, k: int, *, vertex_penalty: float | None = None
) -> dict[tuple[str, str], float]:
    """Build the QUBO whose ground states are the k-flows of `G` with the fewest zeros.

    It is that of ``flow_model(G, k, encoding="support")``, which has the offset and decodes the
    samples. With the offset, the ground energy is the flow resistance. Every call that embeds or
    samples a model takes that encoding too.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. It may have bridges, loops and parallel edges.
    k : int
        At least 2.
    vertex_penalty : float, optional
        The cost of a node that does not conserve flow, where a zero costs 1. The default is proved
        large enough: just over half the zeros of a flow that local search finds, and at least 9/8.
        Above resistance 2, annealers do far better at about 1.25, which has no such proof.

    Returns
    -------
    dict
        As from `flow_qubo`. At k = 4, a cubic graph takes 5 variables a node.

    Raises
    ------
    TooLargeError
        If the model would have more than 20 million terms.

    Examples
    --------
    >>> G = nx.path_graph(3)
    >>> model = flow_model(G, 4, encoding="support")
    >>> best = dimod.ExactSolver().sample_qubo(maximum_support_flow_qubo(G, 4)).first
    >>> float(best.energy + model.bqm.offset), model.decode(best.sample)
    (2.0, {(0, 1): 0, (1, 2): 0})
    """
    return flow_qubo(G, k, encoding="support", vertex_penalty=vertex_penalty)
