"""The router's one move, as hot loops: lift a unit, seat it where it is cheapest, and rewire it.

A *unit* is a single spin, or a cell: the ten spins of a cubic ``gaussian`` gadget. Units and
paths may share a qubit, at a price that the caller raises until none do.
"""

from typing import NamedTuple

import numpy as np

from ....compiled import hot
from ....graphs.indexed import Ints

__all__ = ["CELL", "LONGEST_PATH", "STEP", "Board", "Fabric", "Net", "Scratch", "sweep"]

#: The spins of a cell: three ports for each of two bits, then t₀, t₁ and their helpers m₀, m₁.
CELL = 10
#: The price of one qubit on a wire. All other prices are relative to it.
STEP = 100
#: The most qubits between the two ends of a link.
LONGEST_PATH = 63
_FAR = 10**9


class Fabric(NamedTuple):
    """The qubits that the router may use, and the seats for cells among them."""

    start: Ints  #: the neighbours of qubit q are ``neighbours[start[q]:start[q + 1]]``
    neighbours: Ints
    first_seat: Ints  #: seats are sorted by their first port; those of qubit q start here
    cores: Ints  #: [seat]: the qubits for t₀, t₁, m₀ and m₁
    ports: Ints  #: [seat, bit]: the qubits that are coupled to t₀, t₁ and that bit's m, then −1
    partners: Ints  #: [seat, bit, i]: the place in `ports` of one that is coupled to port i, or −1


class Net(NamedTuple):
    """The units, and the links between their spins."""

    members: Ints  #: [unit]: its spins, then −1
    start: Ints  #: the links of unit u are ``links[start[u]:start[u + 1]]``, in the order of ports
    links: Ints
    own: Ints  #: beside `links`: the unit's spin on that link
    other: Ints  #: and the spin at the far end
    weights: Ints  #: [link]: the price of each qubit on its path


class Board(NamedTuple):
    """Where everything is."""

    qubit: Ints  #: [spin], or −1 before it is seated
    lone: Ints  #: [unit, bit]: which of a cell's three ports is not one of the coupled pair
    paths: Ints  #: [link]: the qubits between its ends, from the end `origin`
    lengths: Ints  #: [link]
    origin: Ints  #: [link]: a spin
    load: Ints  #: [qubit]: how many spins and paths are on it
    history: Ints  #: [qubit]: a surcharge for having been fought over


class Scratch(NamedTuple):
    """Working space. Row i of `reach` is for a unit's link i."""

    reach: (
        Ints  #: [row, qubit]: the price of the qubit and of the cheapest path that ends beside it
    )
    seen: Ints  #: [row]: the qubits whose `reach` is known
    seen_count: Ints
    before: Ints  #: [qubit]: the one before it on its cheapest path
    heap: Ints
    options: Ints  #: [bit, option]: a way to seat three ports
    undo: Board  #: where the unit that is being moved was

    @classmethod
    def room(cls, rows: int, board: Board) -> "Scratch":
        qubits = len(board.load)
        return cls(
            np.full((rows, qubits), _FAR),
            np.zeros((rows, qubits), np.int64),
            np.zeros(rows, np.int64),
            np.zeros(qubits, np.int64),
            np.zeros(qubits + 2, np.int64),
            np.zeros((2, 1024, 5), np.int64),
            Board(*map(np.zeros_like, board)),
        )


@hot
def sweep(
    fabric: Fabric, net: Net, board: Board, scratch: Scratch,
    units: Ints, first_turn: int, noise: Ints, pressure: int, slack: int, regret: int,
) -> None:  # fmt: skip
    """Move each of `units`. Sharing a qubit costs `pressure`, and `noise` is added to each seat.

    No link is tried at over `slack` above its cost. A seat is chosen as if its paths kept
    out of each other's way, so the move is taken back if it turns out to cost `regret` more.
    A round may be made in several calls, and `first_turn` counts the moves made in it so far.
    """
    for turn in range(first_turn, first_turn + len(units)):
        unit = units[turn - first_turn]
        first, count = net.start[unit], net.start[unit + 1] - net.start[unit]
        _copy_unit(net, unit, board, scratch.undo)
        old_price = _add_unit(net, board, unit, -1, pressure)
        for row in range(count):
            link, source = net.links[first + row], board.qubit[net.other[first + row]]
            limit = slack
            for i in range(board.lengths[link]):
                limit += net.weights[link] + _toll(board, board.paths[link, i], pressure)
            _spread(fabric, board, scratch, row, source, -1, net.weights[link], pressure, limit)
        shift = noise[turn] * 7919 + turn * 104729
        if net.members[unit, 1] < 0:
            _seat_spin(net, board, scratch, unit, count, noise, shift, pressure)
        else:
            _seat_cell(fabric, net, board, scratch, unit, noise, shift, pressure)
        price = _add_spins(net, board, unit, 1, pressure)
        for i in range(count):
            end = first + (i + shift) % count
            _route(fabric, net, board, scratch, end, pressure)
            price += _add_path(net, board, net.links[end], 1, pressure)
        if price > old_price + regret:
            _add_unit(net, board, unit, -1, pressure)
            _copy_unit(net, unit, scratch.undo, board)
            _add_unit(net, board, unit, 1, pressure)


@hot
def _add_unit(net: Net, board: Board, unit: int, change: int, pressure: int) -> int:
    """Put a unit and its paths on their qubits, or with −1 lift them. Returns their price."""
    price = _add_spins(net, board, unit, change, pressure)
    for i in range(net.start[unit], net.start[unit + 1]):
        price += _add_path(net, board, net.links[i], change, pressure)
    return price


@hot
def _add_spins(net: Net, board: Board, unit: int, change: int, pressure: int) -> int:
    price = 0
    for spin in net.members[unit]:
        if spin >= 0:
            price += _add_load(board, board.qubit[spin], change, pressure)
    return price


@hot
def _add_path(net: Net, board: Board, link: int, change: int, pressure: int) -> int:
    price = 0
    for i in range(board.lengths[link]):
        price += net.weights[link] + _add_load(board, board.paths[link, i], change, pressure)
    return price


@hot
def _add_load(board: Board, qubit: int, change: int, pressure: int) -> int:
    before = _toll(board, qubit, pressure)
    board.load[qubit] += change
    return min(before, _toll(board, qubit, pressure))


@hot
def _toll(board: Board, qubit: int, pressure: int) -> int:
    """What it costs to put one more spin or path on a qubit."""
    return int(board.history[qubit] + pressure * board.load[qubit])


@hot
def _copy_unit(net: Net, unit: int, source: Board, target: Board) -> None:
    """Copy a unit's seat and paths, but not their load."""
    for spin in net.members[unit]:
        if spin >= 0:
            target.qubit[spin] = source.qubit[spin]
    for bit in range(2):
        target.lone[unit, bit] = source.lone[unit, bit]
    for end in range(net.start[unit], net.start[unit + 1]):
        link = net.links[end]
        target.lengths[link], target.origin[link] = source.lengths[link], source.origin[link]
        for i in range(source.lengths[link]):
            target.paths[link, i] = source.paths[link, i]


@hot
def _spread(
    fabric: Fabric, board: Board, scratch: Scratch,
    row: int, source: int, target: int, weight: int, pressure: int, limit: int,
) -> None:  # fmt: skip
    """Dijkstra's search from `source`, until it reaches `target` or the price `limit`.

    Prices lie on qubits, so the first path to reach a qubit is the cheapest.
    """
    reach, seen, heap = scratch.reach[row], scratch.seen[row], scratch.heap
    start, neighbours, qubits = fabric.start, fabric.neighbours, len(scratch.before)
    for i in range(scratch.seen_count[row]):
        reach[seen[i]] = _FAR
    count = size = price = 0
    qubit = source
    while True:
        for i in range(start[qubit], start[qubit + 1]):
            near = neighbours[i]
            if reach[near] == _FAR and near != source:
                reach[near] = price + _toll(board, near, pressure)
                scratch.before[near], seen[count] = qubit, near
                count += 1
                through = reach[near] + weight
                if through <= limit:
                    size += 1
                    _push(heap, size, through * qubits + near)
        if not size or (target >= 0 and reach[target] < _FAR):
            break
        price, qubit = divmod(_pop(heap, size), qubits)
        size -= 1
    scratch.seen_count[row] = count


@hot
def _push(heap: Ints, place: int, key: int) -> None:
    """Add a key at `place`, the new end of a binary heap that starts at 1."""
    while place > 1 and heap[place >> 1] > key:
        heap[place] = heap[place >> 1]
        place >>= 1
    heap[place] = key


@hot
def _pop(heap: Ints, size: int) -> int:
    least, last, place = heap[1], heap[size], 1
    while 2 * place < size:
        child = 2 * place
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= last:
            break
        heap[place], place = heap[child], child
    heap[place] = last
    return int(least)


@hot
def _route(fabric: Fabric, net: Net, board: Board, scratch: Scratch, i: int, pressure: int) -> None:
    """Lay the cheapest path for a unit's link. One that has none crowds its own end for now."""
    link, source, target = net.links[i], board.qubit[net.other[i]], board.qubit[net.own[i]]
    if source != target:
        _spread(fabric, board, scratch, 0, source, target, net.weights[link], pressure, _FAR)
    length = 0
    qubit = scratch.before[target] if source != target and scratch.reach[0, target] < _FAR else -1
    while qubit >= 0 and qubit != source and length < LONGEST_PATH:
        board.paths[link, length] = qubit
        length += 1
        qubit = scratch.before[qubit]
    if qubit != source:
        board.paths[link, 0], length = target, 1
    board.lengths[link], board.origin[link] = length, net.own[i]


@hot
def _seat_spin(
    net: Net, board: Board, scratch: Scratch,
    unit: int, links: int, noise: Ints, shift: int, pressure: int,
) -> None:  # fmt: skip
    best = _FAR
    for i in range(scratch.seen_count[0] if links else len(board.load)):
        qubit = scratch.seen[0, i] if links else i
        price = noise[(qubit + shift) % len(noise)]
        price += (1 - links) * _toll(board, qubit, pressure)  # each row's reach counts it
        for row in range(links):
            price += scratch.reach[row, qubit]
        if price < best:
            best, board.qubit[net.members[unit, 0]] = price, qubit


@hot
def _seat_cell(
    fabric: Fabric, net: Net, board: Board, scratch: Scratch,
    unit: int, noise: Ints, shift: int, pressure: int,
) -> None:  # fmt: skip
    """Try the seats that the narrowest search has reached, skipping those that cannot win."""
    narrowest = 0
    for row in range(3):
        if scratch.seen_count[row] < scratch.seen_count[narrowest]:
            narrowest = row
    spins, options, best = net.members[unit], scratch.options, _FAR
    for i in range(scratch.seen_count[narrowest]):
        qubit = scratch.seen[narrowest, i]
        for seat in range(fabric.first_seat[qubit], fabric.first_seat[qubit + 1]):
            core = noise[(seat + shift) % len(noise)]
            for q in fabric.cores[seat]:
                core += _toll(board, q, pressure)
            if not _may_cost_less(fabric, scratch, seat, best - core):
                continue
            firsts = _list_options(fabric, scratch, seat, 0, best - core)
            seconds = _list_options(fabric, scratch, seat, 1, best - core)
            for a in range(firsts):
                for b in range(seconds):
                    price = core + options[0, a, 0] + options[1, b, 0]
                    if price < best and not _clash(options, a, b):
                        best = price
                        board.lone[unit, 0] = options[0, a, 1]
                        board.lone[unit, 1] = options[1, b, 1]
                        for j in range(3):
                            board.qubit[spins[j]] = options[0, a, 2 + j]
                            board.qubit[spins[3 + j]] = options[1, b, 2 + j]
                        for j in range(4):
                            board.qubit[spins[6 + j]] = fabric.cores[seat, j]


@hot
def _clash(options: Ints, a: int, b: int) -> bool:
    """Whether the first bit's option a and the second bit's option b share a qubit."""
    for i in range(2, 5):
        for j in range(2, 5):
            if options[0, a, i] == options[1, b, j]:
                return True
    return False


@hot
def _may_cost_less(fabric: Fabric, scratch: Scratch, seat: int, budget: int) -> bool:
    """Whether the six links stay within `budget` when each has its pick of the seat's ports."""
    for row in range(6):
        if budget <= 0:
            return False
        least = _FAR
        for q in fabric.ports[seat, row // 3]:
            if q >= 0:
                least = min(least, scratch.reach[row, q])
        budget -= least
    return budget > 0


@hot
def _list_options(fabric: Fabric, scratch: Scratch, seat: int, bit: int, budget: int) -> int:
    """List the ways within `budget` to seat one bit's ports: two as a coupled pair, and one alone.

    An option is its price, the lone edge, and the three edges' qubits.
    """
    ports, reach, options, count = fabric.ports[seat, bit], scratch.reach, scratch.options[bit], 0
    for i in range(len(ports)):
        j = fabric.partners[seat, bit, i]
        if j <= i:
            continue
        for lone in range(3):
            one, two = 3 * bit + (lone + 1) % 3, 3 * bit + (lone + 2) % 3
            p, q = ports[i], ports[j]
            if reach[one, q] + reach[two, p] < reach[one, p] + reach[two, q]:
                p, q = q, p
            pair = reach[one, p] + reach[two, q]
            for s in range(len(ports) if pair < budget else 0):
                r = ports[s]
                if r >= 0 and s != i and s != j:
                    price = pair + reach[3 * bit + lone, r]
                    if price < budget:
                        option = options[count]
                        option[0], option[1] = price, lone
                        option[2 + lone], option[2 + one % 3], option[2 + two % 3] = r, p, q
                        count += 1
    return count
