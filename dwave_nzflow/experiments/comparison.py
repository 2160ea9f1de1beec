"""Flow models beside the best colouring QUBOs, on the same question and with the same tuning."""

from collections.abc import Iterable
from typing import Any

import dimod
import networkx as nx

from ..analysis.coloring import WHOLE_K
from ..arguments import check_k, check_positive
from ..graphs.indexed import index_graph
from ..hardware.chip import Target
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT
from ..runs.request import Request
from ..table import Table
from .rows import RULE_KEYWORDS, Comparison, Rules
from .tuning import TUNING_TIME

__all__ = ["compare_with_coloring", "rules_of"]


def compare_with_coloring(
    G: nx.Graph,
    k: int,
    sampler: dimod.Sampler | None = None,
    *,
    encodings: Iterable[str] | None = None,
    colorings: Iterable[str] | None = None,
    targets: Iterable[Target] = (),
    method: str | None = None,
    tune: bool = True,
    tuning_time: float = TUNING_TIME,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int | None = None,
    **sampler_args: Any,
) -> Table:
    """Set the flow encodings beside colouring QUBOs, on problems that are equivalent to a k-flow.

    Those are k-colouring the faces of a planar graph, and 3-edge-colouring a cubic graph at
    k = 4. If neither applies, k-colouring `G` itself is offered for its size alone.

    Parameters
    ----------
    G : NetworkX graph
    k : int
        A fraction is refused: the colouring models have a whole number of colours.
    sampler : dimod sampler, optional
        By default dwave_networkx's default sampler, else the local annealer. It is called once a
        row, unless it is tuned.
    encodings : iterable of str, optional
        By default all that serve `k`, but "tree" only if it splits a vertex.
    colorings : iterable of str, optional
        Encodings of `coloring_model`. By default all three, but only Ocean's own on a chip or any
        other sampler whose calls may cost money.
    targets : iterable of targets, optional
        Such as ``["pegasus", "zephyr"]``: adds the qubits and the longest chain on each.
    method : {"routed", "chains"}, optional
        By default both are shown, if the sampler or a target is a Pegasus or Zephyr chip. Every
        model gets a row with chains. The flow models for a chip and each colouring then get one
        more, routed. All rows have the same copies, reads, annealing time and timeout.
    tune : bool, default True
        Whether to search for each model's best sweeps, temperatures and penalty ratio, and measure
        afresh there. That happens only on the bare local annealer, if you give no schedule.
        `ColoringSweep` tunes on a QPU.
    tuning_time : float, default 3
        The work of each model's search, in CPU seconds on a typical machine. Its measurement takes
        a third as much again.
    timeout : float, default 60
        Seconds for each embedding.
    seed, **sampler_args
        As for `sample_flows`. A seed repeats the settings and the success rates, but not the times.
        With ``protocol="walk"``, a row's time is that to each copy's first solution.

    Returns
    -------
    Table
        A row a model and method. ``range`` is its largest coefficient over its smallest coupler.
        ``tts`` is in seconds, between ``tts_low`` and ``tts_high`` at 95%, and rows that share a
        letter in ``group`` cannot be told apart. A tuned row has its ``sweeps``, its ``hot`` and
        ``cold`` β, its ``ratio`` and its ``tuning_s``. A value is None where the model did not
        fit or was not sampled. A row also holds ``successes``, ``reads``, ``clock``, ``at_edge``
        and, on a chip, `FlowSamples.receipt`, which are not printed.

    Raises
    ------
    ValueError
        If the sampler drops reads, so that success rates cannot be known.

    Notes
    -----
    An error during the sampling has the attribute ``finished``: the table of the rows before it.

    Examples
    --------
    >>> options = {"encodings": ["klein"], "colorings": ["domain_wall"], "tuning_time": 0.1}
    >>> table = compare_with_coloring(nx.cubical_graph(), 4, **options)
    >>> [(row["problem"], row["variables"]) for row in table]
    [('flow', 24), ('face colouring', 15), ('edge colouring', 24)]
    """
    graph, k, timeout = index_graph(G), check_k(k, WHOLE_K), check_positive("timeout", timeout)
    rules = rules_of(encodings, colorings, targets, method, tune, tuning_time)
    request = Request.of(sampler, sampler_args | {"seed": seed}, timeout, RULE_KEYWORDS)
    return Comparison(graph, k, request, rules).table({})


def rules_of(
    encodings: Iterable[str] | None,
    colorings: Iterable[str] | None,
    targets: Iterable[Target] = (),
    method: str | None = None,
    tune: bool = True,
    tuning_time: float = TUNING_TIME,
) -> Rules:
    """Check a public call's arguments."""
    if not isinstance(tune, bool):
        raise TypeError(f"tune must be True or False, not {tune!r}; tuning_time sets the budget")
    names = (None if each is None else _several(each) for each in (encodings, colorings))
    flows, colors = names
    return Rules(
        flows, colors, _several(targets), method, tune, check_positive("tuning_time", tuning_time)
    )


def _several(values: Any) -> list[Any]:
    """A lone name, graph or sampler, where a list of them is due, stands for a list of one."""
    return [values] if isinstance(values, str | nx.Graph | dimod.Sampler) else list(values)
