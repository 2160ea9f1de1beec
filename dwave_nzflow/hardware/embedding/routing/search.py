"""Place and route by annealing, with the negotiated congestion of McMurchie and Ebeling.

Effort is counted in moves rather than seconds, so a seed repeats unless the deadline cuts in.
"""

import math
import random
from typing import NamedTuple

import numpy as np
import scipy

from ....arguments import Deadline
from ....compiled import run
from ....encodings.base import Floats
from ....graphs.indexed import Ints
from ...chip import Chip
from ..placement import place_spins
from .fabric import fabric_of
from .moves import CELL, LONGEST_PATH, STEP, Board, Net, Scratch, sweep
from .netlist import Netlist

__all__ = ["Routes", "find_routes"]

#: Moves for one model, 10 to 20 s of them. Each unit gets between these numbers of turns.
_MOVES = 30_000
_FEWEST_ROUNDS, _MOST_ROUNDS = 60, 300
#: A small model spends its moves on this many starts, since the first layout matters most.
_STARTS = 3
#: A start fails after this many rounds of untangling that leave no fewer qubits shared.
_PATIENCE = 400
#: A first layout gets this many qubits for each that it should use, and more after a failure.
_SPACING, _LOOSENING = 1.3, 1.25
#: The search may spread over a window this many times as large, and a few qubits more.
_ROOM, _MARGIN = 1.7, 100
#: The distance that a wire gains with each qubit, in the units of `Chip.positions`.
_STRIDE = 7
#: How far from the middle of the chip a start may lie, in the units of `Chip.positions`.
_STRAY = 10

#: Wires crowd the middle of a layout, so it bulges by this much times their share of the qubits.
_BULGE = 0.8

# Prices, where a qubit on a wire costs STEP = 100. Pairs run from the first round to the last.
_TEMPERATURES = (45, 22)
_PRESSURES = (80, 300)
#: While qubits are still shared after the anneal, the pressure grows by a factor, up to a limit.
_GROWTH, _HIGHEST_PRESSURE = 1.008, 2_000
#: A shared qubit's surcharge grows by this share of the pressure in each round.
_SURCHARGE = 0.45
#: The share of its surcharge that a qubit keeps from one round to the next: while annealing, and
#: once the pressure is highest, since only a lasting surcharge opens the last knots.
_MEMORIES = (0.88, 0.97)
#: A move may lengthen a link by this much, and by the pressure up to a limit.
_SLACK, _MOST_SLACK = 170, 1_000
#: A move that turns out to cost this many times the temperature more is taken back.
_REGRET = 5
_PROHIBITIVE = 10_000
#: One in so many rounds of untangling moves every unit, which frees qubits elsewhere.
_WHOLE_ROUND = 15
#: The steps of a hot loop that one move takes, roughly.
_STEPS_A_MOVE = 50_000
#: The deadline is looked at after this many moves. In the first round each can take 20 ms.
_MOVES_BETWEEN_POLLS = 16


class Routes(NamedTuple):
    """A netlist on a chip. Qubits are numbered by their place in the chip's graph."""

    qubits: Ints  #: [spin], followed by the two helper spins of each cell
    lone: Ints  #: [cell, bit]: the edge whose port goes through the helper
    paths: list[list[int]]  #: [link]: the qubits between its first spin and its second
    cost: int


def find_routes(
    netlist: Netlist, chip: Chip, rng: random.Random, deadline: Deadline, effort: float
) -> Routes | None:
    """The best routes found, for a share `effort` of the usual work."""
    if not len(netlist.variables):
        return Routes(netlist.variables, np.zeros((0, 2), np.int64), [], 0)
    net = _net(netlist)
    turns = effort * _MOVES / len(net.members)
    rounds = int(np.clip(turns, _FEWEST_ROUNDS, _MOST_ROUNDS))
    found: list[Routes] = []
    for start in range(_STARTS):
        if (found and turns < (start + 1) * rounds) or not deadline.remaining:
            break
        search = _Search(netlist, net, chip, rng, deadline, _LOOSENING ** (start - len(found)))
        if (routes := search.run(rounds)) is not None:
            found.append(routes)
    return min(found, key=lambda routes: routes.cost, default=None)


def _net(netlist: Netlist) -> Net:
    """The cells are the first units, and every other spin is a unit by itself."""
    spins, cells = len(netlist.variables), len(netlist.cells)
    singles = np.setdiff1d(np.arange(spins), netlist.cells)
    members = np.full((cells + len(singles), CELL), -1)
    members[:cells] = np.hstack([netlist.cells, spins + np.arange(2 * cells).reshape(-1, 2)])
    members[cells:, 0] = singles
    slots = np.argsort(members, axis=None)[(members < 0).sum() :]  # [spin]: its place in members

    ends, couplings = netlist.links()
    own, other = ends.T.ravel(), ends[:, ::-1].T.ravel()
    order = np.argsort(slots[own], kind="stable")
    start = np.searchsorted(slots[own[order]], CELL * np.arange(len(members) + 1))
    # A strong coupler suffers most from a detour.
    strengths = abs(couplings) / abs(couplings).mean() if len(couplings) else couplings
    weights = STEP * np.concatenate([np.ones(len(netlist.wires)), np.sqrt(strengths).clip(0.5, 2)])
    return Net(
        members, start, order % len(ends), own[order], other[order], weights.astype(np.int64)
    )


def _bulged(points: Floats, amount: float) -> Floats:
    """Move points of the unit square away from its middle, and leave its rim where it is."""
    x = 2 * points - 1
    return np.asarray(1 + x + amount * x * (1 - x**2) * (1 - x[:, ::-1] ** 2 / 2)) / 2


class _Search:
    """One start: a layout of the graph in a window of the chip, and the moves from there."""

    def __init__(
        self,
        netlist: Netlist,
        net: Net,
        chip: Chip,
        rng: random.Random,
        deadline: Deadline,
        looseness: float,
    ) -> None:
        self.net, self.deadline, self.cells = net, deadline, len(netlist.cells)
        self.rng = np.random.default_rng(rng.getrandbits(64))
        self.ends, couplings = netlist.links()
        units, places = np.nonzero(net.members >= 0)
        points = place_spins(netlist.sites, self.ends[:, 0], self.ends[:, 1], rng, deadline)

        # The square must hold the spins, the detours within gadgets, and wires that grow with it.
        spacing, seated = _SPACING * looseness, len(units) + len(couplings) / 2
        wiring = spacing * abs(np.diff(points[self.ends], axis=1)).sum() / _STRIDE
        side = wiring / 2 + math.sqrt(wiring**2 / 4 + spacing * seated)
        positions = chip.positions
        centre = positions.mean(axis=0)
        if side < math.sqrt(len(positions)) / 3:
            centre += self.rng.uniform(-_STRAY, _STRAY, 2)
        nearest = np.argsort(abs(positions - centre).max(axis=1), kind="stable")
        self.window = window = nearest[: int(_ROOM * side**2) + _MARGIN]
        self.fabric = fabric_of(chip.couplers[window][:, window])

        square = positions[nearest[: math.ceil(side**2)]]
        points = _bulged(points, _BULGE * wiring / side)
        points = square.min(axis=0) + np.ptp(square, axis=0) * points
        qubit = np.empty(len(units), np.int64)
        _, qubit[net.members[units, places]] = scipy.spatial.KDTree(positions[window]).query(
            points[net.members[units, 0]]
        )
        links = len(self.ends)
        self.board = Board(
            qubit,
            np.zeros((len(net.members), 2), np.int64),
            np.zeros((links, LONGEST_PATH), np.int64),
            np.zeros(links, np.int64),
            np.zeros(links, np.int64),
            np.bincount(qubit, minlength=len(window)),
            np.zeros(len(window), np.int64),
        )
        self.scratch = Scratch.room(max(1, np.diff(net.start).max()), self.board)
        self.best: Routes | None = None

    def run(self, rounds: int) -> Routes | None:
        """Anneal while sharing is cheap, price the sharing out, and shorten what is left."""
        everything = np.arange(len(self.net.members))
        self._move(everything, _TEMPERATURES[0], _PRESSURES[0], _PROHIBITIVE, _PROHIBITIVE**2)
        spare = self.deadline.remaining / 3
        schedule = np.geomspace(*_TEMPERATURES, rounds), np.geomspace(*_PRESSURES, rounds)
        for temperature, pressure in zip(*schedule, strict=True):
            if self.deadline.remaining <= spare:
                break
            self._negotiate(everything, temperature, pressure)
        self._untangle(everything)
        self.board.history[:] = 0
        for _ in range(rounds // 10):
            if self.best is None or not self.deadline.remaining:
                break
            self._move(everything, _TEMPERATURES[1] / 2, _PROHIBITIVE, _SLACK + STEP, 0)
        return self.best

    def _untangle(self, everything: Ints) -> None:
        """Move the units on shared qubits, under growing pressure, until none are left."""
        fewest, stalled, pressure = math.inf, 0, float(_PRESSURES[1])
        while self.board.load.max() > 1 and stalled < _PATIENCE and self.deadline.remaining:
            stalled, pressure = stalled + 1, min(_GROWTH * pressure, _HIGHEST_PRESSURE)
            units = self._crowded() if stalled % _WHOLE_ROUND else everything
            if (shared := self._negotiate(units, _TEMPERATURES[1], pressure)) < fewest:
                fewest, stalled = shared, 0

    def _negotiate(self, units: Ints, temperature: float, pressure: float) -> int:
        """Move the units, and surcharge the qubits that they still share. Returns their number."""
        slack = min(_SLACK + pressure, _MOST_SLACK)
        memory = np.interp(pressure, (_PRESSURES[1], _HIGHEST_PRESSURE), _MEMORIES)
        self._move(units, temperature, pressure, slack, _REGRET * temperature)
        excess = np.maximum(self.board.load - 1, 0)
        self.board.history[:] = memory * self.board.history + _SURCHARGE * pressure * excess
        return int(excess.sum())

    def _move(self, units: Ints, temperature: float, *prices: float) -> None:
        """Move each unit once, and keep a better result. `prices` are as for `sweep`."""
        # The cheapest seat under Gumbel noise is a draw from the Boltzmann distribution.
        noise = self.rng.gumbel(0, temperature, 4093)
        noise = (noise.max() - noise).astype(np.int64)
        state = self.fabric, self.net, self.board, self.scratch
        steps = _STEPS_A_MOVE * _FEWEST_ROUNDS * len(units)
        units = self.rng.permutation(units)
        for turn in range(0, len(units), _MOVES_BETWEEN_POLLS):
            if not self.deadline.remaining:
                return
            some = units[turn : turn + _MOVES_BETWEEN_POLLS]
            run(sweep, *state, some, turn, noise, *map(int, prices), steps=steps)
        cost = int(self.board.lengths @ self.net.weights)
        if self.board.load.max() <= 1 and (self.best is None or cost < self.best.cost):
            self.best = self._routes(cost)

    def _crowded(self) -> Ints:
        """The units with a spin or a link on a shared qubit."""
        board, net = self.board, self.net
        shared = board.load > 1
        on_path = np.arange(LONGEST_PATH) < board.lengths[:, None]
        seated = np.flatnonzero((shared[board.qubit[net.members]] & (net.members >= 0)).any(axis=1))
        owners = np.repeat(np.arange(len(net.members)), np.diff(net.start))
        wired = np.flatnonzero((shared[board.paths] & on_path).any(axis=1))
        return np.union1d(seated, owners[np.isin(net.links, wired)])

    def _routes(self, cost: int) -> Routes:
        board = self.board
        directions = np.where(board.origin == self.ends[:, 0], 1, -1).tolist()
        rows = zip(self.window[board.paths], board.lengths, directions, strict=True)
        paths = [path[:length].tolist()[::direction] for path, length, direction in rows]
        return Routes(self.window[board.qubit], board.lone[: self.cells].copy(), paths, cost)
