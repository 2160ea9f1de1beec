"""Proofs that a graph has no flow, for a checker that need not trust this package."""

import os

import networkx as nx

from ..arguments import Deadline, Ratio, check_circular_k
from ..exact.proofs.prove import NoFlowProof, prove
from ..graphs.indexed import index_graph

__all__ = ["prove_no_flow"]


def prove_no_flow(
    G: nx.Graph, k: Ratio, stem: str | os.PathLike[str], *, time_limit: float | None = None
) -> NoFlowProof:
    """Write a formula that is satisfiable exactly if `G` has a k-flow, and a proof that it is not.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    k : int or Fraction
        At least 2.
    stem : path
        The files are ``stem.cnf``, in DIMACS, and ``stem.drat``. They appear only when both are
        whole, and replace any files of those names.
    time_limit : float, optional
        Seconds. By default there is no limit.

    Returns
    -------
    NoFlowProof
        With the paths ``.cnf`` and ``.drat``, and the ``.reason``.

    Raises
    ------
    FlowExistsError
        If `G` has a k-flow, which is the error's ``flow``.
    TooLargeError
        If the formula would have more than 10 million clauses.
    TimeoutError
        If time runs out.

    Examples
    --------
    >>> proof = prove_no_flow(nx.petersen_graph(), 4, "petersen")
    >>> proof.cnf.name, proof.drat.name
    ('petersen.cnf', 'petersen.drat')

    References
    ----------
    N. Wetzler, M. Heule and W. Hunt, "DRAT-trim: efficient checking and trimming using expressive
    clausal proofs", 2014.
    """
    return prove(index_graph(G), check_circular_k(k), stem, Deadline(time_limit))
