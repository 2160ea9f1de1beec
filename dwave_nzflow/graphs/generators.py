"""The graphs of the subject that NetworkX lacks, and names for graphs."""

import functools
import itertools
import random
from collections.abc import Callable

import networkx as nx

from ..arguments import check_integer, check_seed
from ..errors import TooLargeError
from .indexed import index_graph
from .snarks import blanusa_snark, double_star_snark, goldberg_snark
from .structure import is_two_edge_connected

__all__ = [
    "GRAPH_NAMES",
    "MAX_EDGES",
    "MAX_VERTICES",
    "doubled_graph",
    "flower_snark",
    "generalized_petersen_graph",
    "graph_builder",
    "name_form",
    "named_graph",
    "prism_graph",
    "random_cubic_graph",
    "theta_graph",
]

#: The largest graph that a name or a file may describe.
MAX_VERTICES = 2_000_000
MAX_EDGES = 5_000_000


def flower_snark(n: int) -> nx.Graph:
    """Isaacs' flower graph Jₙ on 4n vertices: a snark for odd n ≥ 5.

    Parameters
    ----------
    n : int
        The number of petals, at least 3.

    Returns
    -------
    networkx.Graph
        A cubic graph on the nodes 0…4n−1. The multiples of 4 are the centres of the petals.

    Examples
    --------
    >>> G = flower_snark(5)
    >>> len(G), nx.girth(G)
    (20, 5)
    """
    n = check_integer("n", n, 3)
    G = nx.empty_graph(4 * n)
    centres = range(0, 4 * n, 4)
    G.add_edges_from((centre, centre + leaf) for centre in centres for leaf in (1, 2, 3))
    nx.add_cycle(G, [centre + 1 for centre in centres])
    nx.add_cycle(G, [centre + leaf for leaf in (2, 3) for centre in centres])
    return G


def theta_graph(n: int = 3) -> nx.MultiGraph:
    """Θₙ: two vertices joined by n parallel edges.

    Parameters
    ----------
    n : int, default 3
        The number of edges, at least 1.

    Returns
    -------
    networkx.MultiGraph
        A graph on the nodes 0 and 1.

    Examples
    --------
    >>> list(theta_graph(3).edges)
    [(0, 1, 0), (0, 1, 1), (0, 1, 2)]
    """
    return nx.MultiGraph([(0, 1)] * check_integer("n", n, 1))


def generalized_petersen_graph(n: int, step: int) -> nx.Graph:
    """G(n, step): an n-cycle, joined by spokes to a star polygon.

    Parameters
    ----------
    n : int
        The length of the cycle, at least 3.
    step : int
        How far each edge of the star polygon reaches, at least 1.

    Returns
    -------
    networkx.Graph
        A cubic graph with the cycle on the nodes 0…n−1, and the polygon on n…2n−1.

    Raises
    ------
    ValueError
        If `step` is not less than n / 2.

    Examples
    --------
    >>> nx.is_isomorphic(generalized_petersen_graph(5, 2), nx.petersen_graph())
    True
    """
    n, step = check_integer("n", n, 3), check_integer("step", step, 1)
    if 2 * step >= n:
        raise ValueError(f"step must be less than n / 2 = {n / 2:g}, not {step}")
    G = nx.cycle_graph(n)
    G.add_edges_from((i, n + i) for i in range(n))
    G.add_edges_from((n + i, n + (i + step) % n) for i in range(n))
    return G


def prism_graph(n: int = 3) -> nx.Graph:
    """The prism over an n-cycle; by default the triangular prism.

    Parameters
    ----------
    n : int, default 3
        The length of the cycle, at least 3.

    Returns
    -------
    networkx.Graph
        The generalized Petersen graph G(n, 1).

    Examples
    --------
    >>> prism_graph().number_of_edges()
    9
    """
    return generalized_petersen_graph(n, 1)


def doubled_graph(G: nx.Graph) -> nx.MultiGraph:
    """`G` with each edge taken twice.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Directions and attributes are dropped.

    Returns
    -------
    networkx.MultiGraph
        A new graph on the same nodes.

    Examples
    --------
    >>> doubled_graph(nx.complete_graph(4)).number_of_edges()
    12
    """
    doubled = nx.empty_graph(G.nodes, nx.MultiGraph)
    doubled.add_edges_from(edge for edge in G.edges() for _ in range(2))
    return doubled


def random_cubic_graph(n: int, seed: int | None = None) -> nx.Graph:
    """A random connected, bridgeless, simple cubic graph on n vertices.

    Parameters
    ----------
    n : int
        An even number, at least 4.
    seed : int, optional
        The same seed gives the same graph.

    Returns
    -------
    networkx.Graph
        A graph on the nodes 0…n−1.

    Raises
    ------
    ValueError
        If `n` is odd.

    Examples
    --------
    >>> {degree for _, degree in random_cubic_graph(12, seed=1).degree}
    {3}
    """
    n = check_integer("n", n, 4)
    if n % 2:
        raise ValueError(f"n must be even for a cubic graph, not {n}")
    rng = random.Random(check_seed(seed))
    draws = (nx.random_regular_graph(3, n, rng) for _ in itertools.count())
    return next(G for G in draws if is_two_edge_connected(index_graph(G)))


#: How each name is written, what it builds, and a bound on its size.
GRAPH_NAMES: dict[str, tuple[Callable[..., nx.Graph], Callable[..., int]]] = {
    "petersen": (nx.petersen_graph, lambda: 15),
    "heawood": (nx.heawood_graph, lambda: 21),
    "dodecahedron": (nx.dodecahedral_graph, lambda: 30),
    "cube": (nx.cubical_graph, lambda: 12),
    "flower:N": (flower_snark, lambda n: 6 * n),
    "tietze": (lambda: flower_snark(3), lambda: 18),
    "blanusa:N": (blanusa_snark, lambda _: 27),
    "double_star": (double_star_snark, lambda: 45),
    "goldberg:N": (goldberg_snark, lambda n: 12 * n),
    "theta:N": (theta_graph, lambda n: n),
    "prism:N": (prism_graph, lambda n: 3 * n),
    "cycle:N": (nx.cycle_graph, lambda n: n),
    "wheel:N": (nx.wheel_graph, lambda n: 2 * n),
    "complete:N": (nx.complete_graph, lambda n: n * (n - 1) // 2),
    "bipartite:M,N": (nx.complete_bipartite_graph, lambda m, n: max(m * n, m + n)),
    "gp:N,STEP": (generalized_petersen_graph, lambda n, _: 3 * n),
    "cubic:N,SEED": (random_cubic_graph, lambda n, _: 3 * n // 2),
}


def named_graph(name: str) -> nx.Graph:
    """The graph called `name`, such as ``"petersen"``, ``"flower:7"`` or ``"gp:16,6"``.

    Parameters
    ----------
    name : str
        A name as the command takes it. Case does not matter.

    Returns
    -------
    networkx.Graph or networkx.MultiGraph
        A new graph.

    Raises
    ------
    ValueError
        If the name is unknown. The message lists the known ones.
    TooLargeError
        If the graph would have more than five million edges.

    Examples
    --------
    >>> len(named_graph("flower:7"))
    28
    """
    return graph_builder(name)()


def name_form(name: str) -> str | None:
    """The key of `GRAPH_NAMES` for the family that `name` starts with, if there is one."""
    family = name.lower().partition(":")[0]
    return next((form for form in GRAPH_NAMES if form.partition(":")[0] == family), None)


def graph_builder(name: str) -> Callable[[], nx.Graph]:
    """Check a name and its size now, and leave the building for later."""
    form, rest = name_form(name), name.partition(":")[2]
    if form is None:
        raise ValueError(f"no graph is called {name!r}; the names are {', '.join(GRAPH_NAMES)}")
    words = rest.split(",") if rest else []
    if len(words) != form.count(":") + form.count(",") or not all(map(str.isdecimal, words)):
        raise ValueError(f"write {name!r} as {form}")
    numbers = [int(word) for word in words]
    build, count_edges = GRAPH_NAMES[form]
    if count_edges(*numbers) > MAX_EDGES:
        raise TooLargeError(f"{name!r} is past the limit of {MAX_EDGES:,} edges")
    return functools.partial(build, *numbers)
