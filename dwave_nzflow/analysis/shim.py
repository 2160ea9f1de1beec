"""Flux-bias offsets that cancel the bias of an embedding's qubits, as a plan that waits to be run.

Without its fields, any model's problem is the same with every spin reversed. So each qubit should
average 0, and each submission moves its offset against the mean that it showed.
"""

import copy
import datetime
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import dimod
import networkx as nx
import numpy as np

from ..arguments import Ratio, check_circular_k, check_integer, check_positive
from ..encodings.base import Floats
from ..encodings.choice import Goal
from ..encodings.problem import as_ising
from ..graphs.indexed import IndexedGraph, index_graph
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.embedding.flux import FLUX_A_FIELD, FluxBiases
from ..hardware.ranges import range_ratios
from ..hardware.timing import access_time
from ..sampling.fetching import answer_to, has_no_answer
from ..sampling.qpu import check_submission
from ..sampling.receipt import Receipt, receipt_of, submitted_problems
from ..sampling.request import Request, read_sampler
from ..sampling.run import flow_run
from ..sampling.scaling import physical_problem, strength_for
from ..table import RECEIPT_COLUMNS, Table

__all__ = ["FluxBiasShim"]

#: How far a mean spin of 1 moves the h of a qubit that acts alone. Later steps are shorter, so
#: that the errors of single submissions average out.
_GAIN, _FADING = 0.4, 0.25
#: The longest step of one qubit by itself, and of all as a multiple of their sums of couplers.
_LONGEST_STEP, _LONGEST_ALONG = 0.05, 0.04
#: So many submissions first correct only the part that follows those sums.
_ALONG_ONLY = 3
#: The root mean square of the qubits' means that control errors explain. No more is no bias.
_UNBIASED = 0.15
#: Offsets are kept only if they leave no more than this share of the bias.
_BETTER = 0.8


class _Round(NamedTuple):
    offsets: Floats  #: those that it was run with, as fields
    means: Floats
    bias: float
    step: Floats
    receipt: Receipt


class FluxBiasShim:
    """A plan to calibrate the qubits of an embedding. Nothing is submitted until you call `run`.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    qpu : dimod sampler
        A QPU that takes ``flux_biases``, with no composite that embeds or changes the problem.
    embedding : mapping, optional
        With all its copies. By default the one that `nowhere_zero_flow` would find. Offsets that it
        already has on this solver are the start.
    rounds : int, default 8
        The submissions. The last one only measures, and if the first shows no bias it is the last.
    num_reads : int, default 150
        For each of them.
    annealing_time : float, default 20
        In microseconds.
    **options
        As for `nowhere_zero_flow`. Give the later calls the same penalties and `chain_strength`.

    Attributes
    ----------
    submissions : int
        The most that `run` has still to make.
    qpu_access_time : float or None
        Their cost in microseconds, by Ocean's estimator.
    embedding : FlowEmbedding
        With the best offsets so far, also after an error.
    before, after : dict or None
        Each qubit's mean spin in the first submission, and in the one with those offsets.
    bias_before, bias_after : float or None
        The root mean square of those means, less what so few reads would show by chance.
    history : Table
        The bias in each submission. A row also holds its receipt, which is not printed.

    Examples
    --------
    >>> G, qpu = nx.complete_graph(4), nzf.SimulatedQPU("zephyr", coupler_bias=0.06, seed=1)
    >>> shim = FluxBiasShim(G, 5, qpu, copies=1, seed=1)
    >>> shim
    <FluxBiasShim: 8 submissions of 150 reads to make, for 4... ms of QPU time>
    >>> embedding = shim.run()
    >>> shim.bias_before > 0.3 > shim.bias_after
    True
    >>> flow = nzf.nowhere_zero_flow(G, 5, qpu, embedding=embedding)
    """

    def __init__(
        self,
        G: nx.Graph,
        k: Ratio,
        qpu: dimod.Sampler,
        *,
        embedding: Chains | None = None,
        rounds: int = 8,
        num_reads: int = 150,
        annealing_time: float = 20,
        **options: Any,
    ) -> None:
        self._count = check_integer("rounds", rounds, 2)
        self._arguments: dict[str, Any] = {
            "num_reads": check_integer("num_reads", num_reads, 10),
            "annealing_time": check_positive("annealing_time", annealing_time),
        }
        request = Request.of(read_sampler(qpu), options | {"embedding": embedding})
        self._prepare(index_graph(G), check_circular_k(k), request)
        self._rounds: list[_Round] = []
        self._unanswered: Receipt | None = None

    def _prepare(self, graph: IndexedGraph, k: Ratio, request: Request) -> None:
        self._stack = stack = request.stack
        if stack.chip is None or not stack.is_transparent or not stack.takes("flux_biases"):
            raise TypeError(
                "qpu must take flux_biases, and have no composite that embeds or changes the "
                f"problem, unlike this {type(stack.sampler).__name__}; pass the QPU itself"
            )
        run = flow_run(graph, k, request.with_goal(Goal.ONE_FLOW), frugal=True)
        if not run.bqm or run.embedding is None:
            raise ValueError(
                "this graph's model has no variables, so there is nothing to calibrate"
            )
        self._plain, chip, copies = run.embedding, stack.hardware, run.stack.known_copies
        strength = strength_for(run.arguments.get("chain_strength", 0), run.bqm, copies)
        self._problem = physical_problem(as_ising(run.bqm), copies, chip, strength)
        if "flux_biases" not in run.arguments:  # or else the run has been scaled already
            self._problem.scale(
                (1 - 1e-12) / (max(range_ratios(self._problem, chip).values()) or 1)
            )
        self._qubits: list[int] = sorted(self._problem.variables)
        for qubit in self._qubits:
            self._problem.set_linear(qubit, 0)
        self._loads = np.array([sum(self._problem.adj[q].values()) for q in self._qubits], float)
        start = run.arguments.get("flux_biases")
        self._start = np.array([start[q] if start else 0 for q in self._qubits]) / FLUX_A_FIELD
        if stack.takes_label:
            ours = f"dwave_nzflow: {run.problem.title}, flux biases"
            self._arguments["label"] = request.arguments.get("label") or ours
        check_submission(stack, self._arguments, len(self._qubits))

    def __repr__(self) -> str:
        if not self.submissions:
            before, after = self.bias_before, self.bias_after
            return f"<FluxBiasShim: the bias went from {before:.2f} to {after:.2f}>"
        time, reads = self.qpu_access_time, self._arguments["num_reads"]
        price = f", for {time / 1e3:,.0f} ms of QPU time" if time else ""
        return f"<FluxBiasShim: {self.submissions} submissions of {reads} reads to make{price}>"

    @property
    def submissions(self) -> int:
        if self._rounds and self._rounds[0].bias <= _UNBIASED:
            return 0
        return self._count - len(self._rounds) - (self._unanswered is not None)

    @property
    def qpu_access_time(self) -> float | None:
        each = access_time(self._stack.hardware.properties, len(self._qubits), **self._arguments)
        return each and each * self.submissions

    @property
    def embedding(self) -> FlowEmbedding:
        embedding = copy.copy(self._plain)
        if self._rounds:
            offsets = FLUX_A_FIELD * self._offsets()
            embedding.flux_biases = FluxBiases(
                dict(zip(self._qubits, offsets.tolist(), strict=True)),
                str(self._stack.hardware.properties.get("chip_id")),
                self._date,
            )
        return embedding

    @property
    def before(self) -> dict[Hashable, float] | None:
        return self._means(self._rounds[0]) if self._rounds else None

    @property
    def after(self) -> dict[Hashable, float] | None:
        return self._means(self._best()) if self._rounds else None

    @property
    def bias_before(self) -> float | None:
        return self._rounds[0].bias if self._rounds else None

    @property
    def bias_after(self) -> float | None:
        return self._best().bias if self._rounds else None

    @property
    def history(self) -> Table:
        rows = (
            {"submission": number, "bias": each.bias, **each.receipt.receipt()}
            for number, each in enumerate(self._rounds, 1)
        )
        return Table(rows, unprinted=RECEIPT_COLUMNS)

    def run(self) -> FlowEmbedding:
        """Make the submissions, and return the embedding with its offsets.

        Results are kept: after an error or Ctrl-C, a second call fetches an answer that was lost on
        its way, and submits only what is missing.

        Returns
        -------
        FlowEmbedding
            Calls that are given it use its ``flux_biases``, and ``save`` keeps them.
        """
        while self.submissions or self._unanswered:
            last = self._rounds[-1] if self._rounds else None
            offsets = last.offsets + last.step if last else self._start
            if answer := self._fetch() if self._unanswered else self._submit(offsets):
                samples, receipt = answer
                self._rounds.append(
                    _Round(
                        offsets,
                        *_study(samples, self._qubits, self._loads, len(self._rounds)),
                        receipt,
                    )
                )
                self._date = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        return self.embedding

    def _submit(self, offsets: Floats) -> tuple[dimod.SampleSet, Receipt]:
        flux = np.zeros(self._stack.hardware.properties["num_qubits"])
        flux[self._qubits] = FLUX_A_FIELD * offsets
        problems: list[Any] = []
        try:
            with submitted_problems() as problems:
                samples = self._stack.sampler.sample(
                    self._problem.copy(), flux_biases=flux.tolist(), **self._arguments
                )
                samples.resolve()
        except BaseException as error:
            nothing = dimod.SampleSet.from_samples([], dimod.SPIN, [])
            if (receipt := receipt_of(self._stack, self._arguments, problems, nothing)).problem_ids:
                self._unanswered = receipt
                error.add_note(receipt.submitted_as())
            raise
        return samples, receipt_of(self._stack, self._arguments, problems, samples)

    def _fetch(self) -> tuple[dimod.SampleSet, Receipt] | None:
        """The answer that an error cut off. None if its problem failed or was cancelled."""
        receipt = self._unanswered
        assert receipt is not None
        try:
            samples = answer_to(self._stack.layers[-1].client, receipt.problem_ids[-1])
        except Exception as error:
            if not has_no_answer(error):
                raise
            self._unanswered = None
            return None
        self._unanswered = None
        return samples, replace(receipt, qpu_access_time=samples.info["timing"]["qpu_access_time"])

    def _best(self) -> _Round:
        """The last round, unless the offsets have made nothing better."""
        first, last = self._rounds[0], self._rounds[-1]
        return last if last.bias < _BETTER * first.bias else first

    def _offsets(self) -> Floats:
        """Those of the best round; or if more rounds are due, with the step that was paid for."""
        best = self._best()
        return best.offsets + best.step if self.submissions else best.offsets

    def _means(self, each: _Round) -> dict[Hashable, float]:
        return dict(zip(self._qubits, each.means.tolist(), strict=True))


def _study(
    samples: dimod.SampleSet, qubits: list[int], loads: Floats, turn: int
) -> tuple[Floats, float, Floats]:
    """Each qubit's mean, the bias, and the step for each qubit's field.

    Qubits that turn together answer to the sum of their fields, so each takes a share of the step.
    Their means cannot show how a bias is spread among them. But much of it follows their `loads`,
    and all the qubits together measure that part well.
    """
    columns = [samples.variables.index(qubit) for qubit in qubits]
    spins = samples.record.sample[:, columns].repeat(samples.record.num_occurrences, axis=0)
    reads, means = len(spins), spins.mean(axis=0)
    bias = np.sqrt(max(0, (reads * np.mean(means**2) - 1) / (reads - 1)))
    gain = _GAIN / (1 + _FADING * max(0, turn - _ALONG_ONLY))
    wanted = gain * np.arctanh(0.95 * means)
    # The correlations of the qubits are unit.T @ unit, which is too large to form.
    unit = (spins - means) / np.sqrt(reads * np.maximum(1 - means**2, 1e-9))
    together = ((unit @ unit.T @ unit) * unit).sum(axis=0) - (len(qubits) - 1) / (reads - 1)
    step = (wanted / np.maximum(1, together)).clip(-_LONGEST_STEP, _LONGEST_STEP)
    step *= turn >= _ALONG_ONLY
    answer = unit @ loads
    along = (loads @ wanted - answer @ (unit @ step)) / max(answer @ answer, loads @ loads, 1)
    return means, float(bias), step + np.clip(along, -_LONGEST_ALONG, _LONGEST_ALONG) * loads
