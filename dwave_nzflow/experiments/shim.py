"""Flux-bias offsets that cancel the bias of an embedding's qubits, as a plan that waits to be run.

Without its fields, any model's problem is the same with every spin reversed. So each qubit should
average 0, and each submission moves its offset against the mean that it showed.
"""

import copy
import datetime
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import dimod
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import fitted
from ..arguments import Ratio, check_circular_k, check_integer, check_positive
from ..encodings.base import Floats
from ..encodings.choice import Goal
from ..encodings.problem import Problem, as_ising, sample_bits
from ..errors import warn_caller
from ..graphs.indexed import IndexedGraph, index_graph
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.embedding.flux import FLUX_A_FIELD, FluxBiases
from ..hardware.ranges import range_ratios
from ..hardware.rules import is_reverse
from ..hardware.scaling import INSIDE_RANGE, is_auto_scaled, physical_problem, strength_for
from ..hardware.stack import ChipStack
from ..hardware.submissions import check_submission
from ..runs.adapter import label_for
from ..runs.chip.options import FOR_CHAINS
from ..runs.prepare import prepare_run
from ..runs.request import Request
from ..runs.run import Run
from ..table import RECEIPT_COLUMNS, Table
from .experiment import Experiment

__all__ = [
    "ANNEALING_TIME",
    "READS",
    "ROUNDS",
    "Calibration",
    "CouplersOnly",
    "FluxBiasShim",
    "Round",
]

ROUNDS, READS, ANNEALING_TIME = 8, 150, 20
#: The arguments that have done their work once the problem on the qubits is known.
_USED_IN_PREPARING = (*FOR_CHAINS, "auto_scale", "flux_biases", "return_embedding", "seed")
#: The arguments that need fields, or a state of the model, and so cannot apply to a calibration.
_NOT_FOR_CALIBRATION = ("h_gain_schedule", "initial_state", "reinitialize_state")


class CouplersOnly(Problem):
    """The couplers of an embedded model, with no fields. It has no solutions to look for."""

    def __init__(self, title: str, ising: dimod.BQM) -> None:
        self.bqm, self._title = ising.change_vartype(dimod.BINARY, inplace=False), title
        self.encoding, self.gap, self.order = "flux biases", 1.0, len(ising)

    @property
    def title(self) -> str:
        return self._title

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return np.zeros(len(samples), bool)


class Round(NamedTuple):
    """One submission, and what it showed. Each array has a number for each qubit."""

    offsets: Floats  #: those that it was run with, as fields h
    means: Floats
    bias: float
    step: Floats  #: what to add to the offsets
    receipt: dict[str, Any]


class Calibration(Experiment):
    """The rounds that calibrate the embedding for a request. `FluxBiasShim` describes them."""

    def __init__(
        self,
        graph: IndexedGraph,
        k: Ratio,
        request: Request,
        rounds: int,
        num_reads: int,
        annealing_time: float,
    ) -> None:
        self._count = check_integer("rounds", rounds, 2)
        reads = check_integer("num_reads", num_reads, 10)
        time = check_positive("annealing_time", annealing_time)
        stack = request.stack
        is_qpu = isinstance(stack, ChipStack) and stack.is_transparent and stack.chip is not None
        if not (is_qpu and stack.takes("flux_biases")):
            raise TypeError(
                "qpu must take flux_biases, and have no composite that embeds or changes the "
                f"problem, unlike this {stack.name}; pass the QPU itself"
            )
        # This is the run that `nowhere_zero_flow` would make. It is not submitted, only calibrated.
        flow_run = prepare_run(graph, k, request.with_goal(Goal.ONE_FLOW), minimize_qpu_time=True)
        if not flow_run.bqm or flow_run.embedding is None:
            raise ValueError(
                "this graph's model has no variables, so there is nothing to calibrate"
            )
        self._ledger, self._embedding = request.ledger, flow_run.embedding
        self._ledger.keep_embedding(flow_run)

        ising = _couplers_on_qubits(flow_run)
        problem = CouplersOnly(flow_run.problem.title, ising)
        arguments = _solver_arguments(request, problem, reads, time)
        assert isinstance(stack, ChipStack)
        check_submission(stack, arguments, len(ising))
        #: Every round is this run, with flux biases of its own.
        self._template = Run(problem, request, request.adapter, ising, arguments)
        self._properties = stack.hardware.properties
        self._qubits: list[int] = sorted(ising.variables)
        self._loads = np.array([sum(ising.adj[qubit].values()) for qubit in self._qubits], float)
        start = flow_run.arguments.get("flux_biases")
        self._start = np.array([start[q] if start else 0 for q in self._qubits]) / FLUX_A_FIELD
        self._rounds: list[Round] = []

    def run(self) -> FlowEmbedding:
        """Make the submissions, and return the embedding with its offsets.

        Results are kept: after an error or Ctrl-C, a second call fetches an answer that was lost on
        its way, and submits only what is missing.

        Returns
        -------
        FlowEmbedding
            Calls that are given it use its ``flux_biases``, and ``save`` keeps them.
        """
        while (run := next(self._planned_runs(), None)) is not None:
            samples = self._ledger.submit(run)
            measured = _measure(samples.sampleset, self._qubits, self._loads, len(self._rounds))
            self._rounds.append(Round(self._next_offsets, *measured, samples.receipt()))
            self._date = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        return self.embedding

    def _planned_runs(self) -> Iterator[Run]:
        """Yield the rounds that are still due.

        A round's offsets depend on the one before it. So only the first is ready to be submitted,
        and the others repeat its offsets, which is enough to work out their cost.
        """
        flux = np.zeros(self._properties["num_qubits"])
        flux[self._qubits] = FLUX_A_FIELD * self._next_offsets
        template, offsets = self._template, {"flux_biases": flux.tolist()}
        request = template.request.with_arguments(**template.arguments, **offsets)
        arguments = {**template.arguments, **offsets}
        for number in range(len(self._rounds), 0 if self._is_finished else self._count):
            yield replace(template, request=request, arguments=arguments, step=f"round {number}")

    @property
    def _is_finished(self) -> bool:
        """Whether all the rounds are done, or the first has shown that there is no bias."""
        is_unbiased = (
            bool(self._rounds) and self._rounds[0].bias <= fitted.UNBIASED_QUBIT_MAGNETIZATION
        )
        return is_unbiased or len(self._rounds) == self._count

    @property
    def _next_offsets(self) -> Floats:
        return self._rounds[-1].offsets + self._rounds[-1].step if self._rounds else self._start

    @property
    def _best(self) -> Round:
        """The last round, unless its offsets are little better than those of the first."""
        first, last = self._rounds[0], self._rounds[-1]
        return last if last.bias < fitted.SHIM_REMAINING_SHARE * first.bias else first

    @property
    def embedding(self) -> FlowEmbedding:
        embedding = copy.copy(self._embedding)
        if self._rounds:
            # If more rounds are due, the step that the best one has paid for is worth taking.
            fields = self._best.offsets + (0 if self._is_finished else self._best.step)
            offsets = self._by_qubit(FLUX_A_FIELD * fields)
            solver = str(self._properties.get("chip_id"))
            embedding.flux_biases = FluxBiases(offsets, solver, self._date)
        return embedding

    @property
    def before(self) -> dict[Hashable, float] | None:
        return self._by_qubit(self._rounds[0].means) if self._rounds else None

    @property
    def after(self) -> dict[Hashable, float] | None:
        return self._by_qubit(self._best.means) if self._rounds else None

    @property
    def bias_before(self) -> float | None:
        return self._rounds[0].bias if self._rounds else None

    @property
    def bias_after(self) -> float | None:
        return self._best.bias if self._rounds else None

    @property
    def history(self) -> Table:
        rows = (
            {"submission": number, "bias": each.bias, **each.receipt}
            for number, each in enumerate(self._rounds, 1)
        )
        return Table(rows, unprinted=RECEIPT_COLUMNS)

    def _by_qubit(self, values: Floats) -> dict[Hashable, float]:
        return dict(zip(self._qubits, values.tolist(), strict=True))


class FluxBiasShim(Calibration):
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
        As for `nowhere_zero_flow`. Solver parameters such as `readout_thermalization` are sent with
        each submission. Give the later calls the same ones, penalties and `chain_strength`.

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
        rounds: int = ROUNDS,
        num_reads: int = READS,
        annealing_time: float = ANNEALING_TIME,
        **options: Any,
    ) -> None:
        ours = "rounds", "num_reads", "annealing_time"
        request = Request.of(qpu, options | {"embedding": embedding}, other_keywords=ours)
        graph, k = index_graph(G), check_circular_k(k)
        super().__init__(graph, k, request, rounds, num_reads, annealing_time)

    def __repr__(self) -> str:
        if self._is_finished:
            before, after = self.bias_before, self.bias_after
            return f"<FluxBiasShim: the bias went from {before:.2f} to {after:.2f}>"
        reads = self._template.arguments["num_reads"]
        return f"<FluxBiasShim: {self._workload(reads)}{self._price()}>"


def _couplers_on_qubits(flow_run: Run) -> dimod.BQM:
    """Return the couplers that the chip will have in a run, once that has flux biases."""
    stack = flow_run.stack
    assert isinstance(stack, ChipStack)
    copies, chip = stack.known_copies, stack.hardware
    strength = strength_for(flow_run.arguments.get("chain_strength", 0), flow_run.bqm, copies)
    ising = physical_problem(as_ising(flow_run.bqm), copies, chip, strength)
    if is_auto_scaled(flow_run.arguments):  # or else the run has been scaled already
        ising.scale(INSIDE_RANGE / (max(range_ratios(ising, chip).values()) or 1))
    for qubit in ising.variables:
        ising.set_linear(qubit, 0)
    return ising


def _solver_arguments(
    request: Request, problem: Problem, num_reads: int, annealing_time: float
) -> dict[str, Any]:
    """Return the arguments of a round: the caller's own, so that it anneals as later runs will."""
    given = {n: x for n, x in request.arguments.items() if n not in _USED_IN_PREPARING}
    # The request has warned of any argument that the QPU does not take.
    given = {name: value for name, value in given.items() if request.stack.takes(name)}
    unusable = [name for name in _NOT_FOR_CALIBRATION if given.get(name) is not None]
    if given.get("anneal_schedule") is not None and is_reverse(given["anneal_schedule"]):
        unusable.append("anneal_schedule")
    for name in unusable:
        warn_caller(f"{name}= has no effect on a shim, which makes forward anneals with no fields")
        del given[name]
    arguments: dict[str, Any] = {"num_reads": num_reads}
    if given.get("anneal_schedule") is None:
        arguments["annealing_time"] = annealing_time
    if request.stack.takes_label:
        arguments["label"] = label_for(problem)
    return {name: value for name, value in (arguments | given).items() if value is not None}


def _measure(
    samples: dimod.SampleSet, qubits: list[int], loads: Floats, round_number: int
) -> tuple[Floats, float, Floats]:
    """Return each qubit's mean spin, the bias of them all, and the step for each qubit's field.

    Qubits that flip together respond to the sum of their fields, so each takes a share of the step.
    Their means cannot show how a bias is spread among them. But much of it follows their `loads`,
    the sums of their couplings, and all the qubits together measure that part well.
    """
    spins = 2 * sample_bits(samples, qubits).repeat(samples.record.num_occurrences, axis=0) - 1
    reads, means = len(spins), spins.mean(axis=0)
    bias = np.sqrt(max(0, (reads * np.mean(means**2) - 1) / (reads - 1)))
    later_rounds = max(0, round_number - fitted.SHIM_JOINT_ROUNDS)
    gain = fitted.SHIM_GAIN / (1 + fitted.SHIM_GAIN_DECAY * later_rounds)
    wanted = gain * np.arctanh(0.95 * means)

    # The correlations of the qubits are unit.T @ unit, which is too large to form.
    unit = (spins - means) / np.sqrt(reads * np.maximum(1 - means**2, 1e-9))
    group_size = ((unit @ unit.T @ unit) * unit).sum(axis=0) - (len(qubits) - 1) / (reads - 1)
    longest, longest_joint = fitted.SHIM_LONGEST_STEP, fitted.SHIM_LONGEST_JOINT_STEP
    own_step = (wanted / np.maximum(1, group_size)).clip(-longest, longest)
    own_step *= round_number >= fitted.SHIM_JOINT_ROUNDS

    response = unit @ loads
    joint = loads @ wanted - response @ (unit @ own_step)
    joint /= max(response @ response, loads @ loads, 1)
    return means, float(bias), own_step + np.clip(joint, -longest_joint, longest_joint) * loads
