"""Measure which chain strength suits a model on a structured sampler."""

from collections.abc import Hashable, Iterable
from typing import Any

import dimod
import networkx as nx

from ..arguments import Ratio, check_circular_k, check_positive
from ..encodings.model import ModelOptions
from ..graphs.indexed import index_graph
from ..hardware.embedding.chain_strength import Chains, flow_chain_strength
from ..sampling.outcome import check_countable
from ..sampling.search import flow_submission
from ..sampling.submission import Request
from ..table import Table
from .success import TimeToSolution

__all__ = ["ChainStrengthSweep"]

_MULTIPLES = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0)


class ChainStrengthSweep:
    """A plan to try several chain strengths. Nothing is submitted until you call `run`.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    sampler : dimod sampler
        A structured sampler, on which one embedding serves the whole sweep, or one that embeds
        with chains itself.
    strengths : iterable of float, optional
        By default seven, from 0.5 to 3 times `flow_chain_strength`.
    encoding, root, edge_penalty, vertex_penalty, embedding, seed, **sampler_args
        As for `sample_flows`.

    Attributes
    ----------
    strengths : list of float
    submissions : int
        How many submissions `run` has still to make, with one for each spin-reversal transform
        or reverse-annealing schedule that you ask for.

    Examples
    --------
    >>> qpu = nzf.SimulatedQPU("zephyr", seed=1)
    >>> sweep = ChainStrengthSweep(nx.complete_graph(4), 4, qpu, [0.5, 1], num_reads=50)
    >>> sweep
    <ChainStrengthSweep: 2 submissions of 50 reads to make>
    >>> [row["chain_strength"] for row in sweep.run()]
    [0.5, 1.0]
    """

    def __init__(
        self,
        G: nx.Graph,
        k: Ratio,
        sampler: dimod.Sampler,
        strengths: Iterable[float] | None = None,
        *,
        encoding: str = "auto",
        root: Hashable | None = None,
        edge_penalty: float | None = None,
        vertex_penalty: float | None = None,
        embedding: Chains | None = None,
        seed: int | None = None,
        **sampler_args: Any,
    ) -> None:
        request = Request(sampler, sampler_args, seed=seed, embedding=embedding)
        request.options = request.options.with_chains("a sweep")
        if not request.stack.has_chains:
            raise TypeError(
                "sampler must be structured, as DWaveSampler is, or take a chain_strength, "
                f"and {sampler!r} does neither"
            )
        check_countable(request.stack)
        if strengths is not None:
            strengths = [check_positive("each of strengths", strength) for strength in strengths]
        options = ModelOptions(encoding, root, edge_penalty, vertex_penalty)
        self._submission = flow_submission(index_graph(G), check_circular_k(k), options, request)
        if strengths is None:
            ours = flow_chain_strength(self._submission.problem.bqm)
            strengths = [multiple * ours for multiple in _MULTIPLES]
        self.strengths = list(strengths)
        self._rows: list[dict[str, Any]] = []

    @property
    def submissions(self) -> int:
        repeats = self._submission.stack.repeats(self._submission.request.arguments)
        return (len(self.strengths) - len(self._rows)) * repeats

    def __repr__(self) -> str:
        reads = self._submission.arguments().get("num_reads")
        size = f" of {reads} reads" if reads else ""
        return f"<ChainStrengthSweep: {self.submissions} submissions{size} to make>"

    def run(self) -> Table:
        """Submit once a strength, and return a row for each.

        Results are kept: after an error or Ctrl-C, a second call submits only what is missing.

        Returns
        -------
        Table
            The success rate with its 95% interval, the share of broken chains, and the TTS.
        """
        for strength in self.strengths[len(self._rows) :]:
            outcome = self._submission.run(chain_strength=strength)
            result = TimeToSolution.of(outcome)
            low, high = result.probability_interval
            self._rows.append(
                {
                    "chain_strength": strength,
                    "success_rate": result.probability,
                    "success_low": low,
                    "success_high": high,
                    "chain_break_fraction": outcome.chain_break_fraction,
                    "tts": result.tts,
                }
            )
        return Table(self._rows)
