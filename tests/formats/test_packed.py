import random

import networkx as nx
import pytest

from dwave_nzflow import compiled
from dwave_nzflow.formats.codes import packed
from dwave_nzflow.formats.entry import Page


@pytest.fixture(params=["interpreted", "compiled"])
def pack(request, monkeypatch):
    def run(loop, *arguments, steps):
        if request.param == "interpreted":
            return loop(*arguments)
        return compiled.run(loop, *arguments, steps=10**9)

    monkeypatch.setattr(packed, "run", run)
    return packed.pack


def sound_lines(rng):
    for n in [*range(2, 18), 31, 32, 33, 62, 63, 64, 65] * 4:
        edges = [rng.choices(range(n), k=2) for _ in range(rng.randrange(2 * n))]
        G = nx.empty_graph(n, nx.MultiGraph)
        G.add_edges_from(edges)
        yield nx.to_sparse6_bytes(G, header=rng.random() < 0.2)
        simple = nx.gnp_random_graph(n, rng.random() * min(1, 12 / n), rng)
        yield nx.to_graph6_bytes(simple, header=rng.random() < 0.2)


def check(page, lines):
    """Each decoded line is what the ordinary reader makes of it, and that reader has no doubt."""
    assert len(page.codes) == len(lines)
    for i, line in enumerate(lines):
        assert page.text[page.bounds[i] : page.bounds[i + 1]].tobytes() == line
        span = page.batch.span(i)
        edges = list(zip(page.batch.tails[span], page.batch.heads[span], strict=True))
        if page.codes[i] < 0:
            assert (page.batch.orders[i], edges) == (0, [])
            continue
        (entry,) = Page("file", 1, line, None).entries()
        G = entry.read().listing.graph()
        assert not entry.read().warnings
        assert (page.batch.orders[i], edges) == (len(G), list(G.edges()))
        assert page.text[page.codes[i] : page.bounds[i + 1] - 1].tobytes().decode() == (
            entry.block[0].text
        )


def test_what_networkx_writes_is_decoded(pack):
    lines = list(sound_lines(random.Random(1)))
    page = pack(b"".join(lines))
    assert (page.codes >= 0).all()
    check(page, lines)


def test_damaged_lines_are_left_to_the_ordinary_reader(pack):
    rng = random.Random(2)
    lines = [b"\n", b":\n", b"~\n", b"~~\n", b">>graph6<<\n", b">>graph6<<>>sparse6<<C~\n", b">\n"]
    for line in [line for line in sound_lines(rng) if len(line) < 40] * 8:
        place = rng.choice([0, len(line) - 2, rng.randrange(len(line))])
        insert = rng.choice([*" #&:;>?~\x7fé", "", chr(rng.randrange(63, 127))] * 2).encode()
        lines.append(line[:-1][:place] + insert + line[place + rng.randrange(2) : -1] + b"\n")
    page = pack(b"".join(lines))
    assert 0.02 < (page.codes >= 0).mean() < 0.8
    check(page, lines)


def test_a_line_is_not_trusted_for_its_size(pack, monkeypatch):
    assert pack(nx.to_sparse6_bytes(nx.empty_graph(5000))).codes.tolist() == [-1]
    monkeypatch.setattr(packed, "MAX_EDGES", 14)
    lines = [b"C~\n", b"IheA@GUAo\n", b":Cn\n", b"C~\n", b":CcKI\n"]
    page = pack(b"".join(lines))
    assert (page.codes >= 0).tolist() == [True, False, True, True, False]
    check(page, lines)


def test_the_longest_form_of_the_size():
    n, width = 258_048, 18
    size = "".join(chr(63 + (n >> shift & 63)) for shift in range(30, -1, -6))
    bits = "".join(f"1{vertex:0{width}b}" for vertex in range(n - 1))
    bits += "1" * (-len(bits) % 6)
    body = "".join(chr(63 + int(bits[i : i + 6], 2)) for i in range(0, len(bits), 6))
    batch = packed.pack(f":~~{size}{body}\n".encode()).batch
    assert batch.orders.tolist() == [n]
    assert (batch.tails.tolist(), batch.heads.tolist()) == (list(range(n - 1)), list(range(1, n)))
