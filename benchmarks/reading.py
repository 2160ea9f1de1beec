"""The reader, beside earlier releases and NetworkX. The writers are those of the tests."""

import concurrent.futures
import json
import pickle
import random
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from functools import partial
from pathlib import Path

import networkx as nx

import dwave_nzflow as nzf
from tests.formats.exporters import EXPORTED
from tests.formats.layouts import spaced
from tests.formats.round_trips import files, multigraph
from tests.formats.writers import READ, UNREAD

from .harness import isolated, main

ROOT = Path(__file__).parent.parent
#: How many connected cubic graphs there are (OEIS A002851).
CUBIC = {4: 1, 6: 2, 8: 5, 10: 19, 12: 85, 14: 509}
#: Reads pickled files with the release in the working folder, and this checkout's judge.
READER = f"""
import pickle, sys
import dwave_nzflow as nzf
sys.path[0] = {str(ROOT)!r}
from tests.formats.round_trips import fate
def tried(*file):
    try:
        return fate(nzf, *file)[0]
    except Exception:
        return "crashed"
pickle.dump([tried(*file) for file in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)
"""


def cubic_graphs(n):
    """All the connected ones, by swapping the ends of pairs of edges until none is missing."""
    rng, found, kinds = random.Random(n), [], {}
    G = nx.circular_ladder_graph(n // 2) if n > 4 else nx.complete_graph(4)
    while True:
        walks = [nx.to_numpy_array(G)]
        for _ in range(7):
            walks.append(walks[-1] @ walks[0])
        key = tuple(sorted(zip(*(walk.diagonal() for walk in walks), strict=True)))
        alike = kinds.setdefault(key, [])
        if nx.is_connected(G) and not any(nx.vf2pp_is_isomorphic(G, H) for H in alike):
            alike.append(G)
            found.append(G)
        if len(found) == CUBIC[n]:
            return found
        G = rng.choice(found[-50:] if rng.random() < 0.5 else found).copy()
        nx.double_edge_swap(G, 1, 1000, rng)


def all_graphs():
    rng = random.Random(0)
    cubic = [G for n in CUBIC if n > 7 for G in cubic_graphs(n)]
    large = [nx.cycle_graph(1000), nx.random_regular_graph(3, 1000, rng)]
    return [*nx.graph_atlas_g(), *cubic, *(multigraph(rng) for _ in range(200)), *large]


def fates(release, written):
    run = subprocess.run(
        [sys.executable, "-c", READER],
        input=pickle.dumps(written),
        stdout=subprocess.PIPE,
        cwd=release,
        check=True,
    )
    return pickle.loads(run.stdout)


def round_trips(previous):
    """What becomes of the files. Lost are those that only the earlier release reads rightly"""
    graphs = all_graphs()
    for kind, layouts in ("read", READ), ("not read", UNREAD):
        batches = (list(files(layout, graphs, name)) for name, layout in layouts.items())
        yield {"layouts": f"{len(layouts)} {kind}", **tally(batches, previous)}


def exports(previous):
    """The same for every exporter, option and separator, on five graphs"""
    graphs = [nx.complete_graph(4), nx.petersen_graph(), nx.wheel_graph(6), nx.cycle_graph(5)]
    graphs.append(nx.random_regular_graph(3, 14, seed=0))
    written = [file for name in EXPORTED for file in files(EXPORTED[name], graphs, name) if file[0]]
    for release in previous, ROOT:
        halves = written[::2], written[1::2]
        yield {
            "release": release.name,
            "layouts": len(EXPORTED),
            **tally(halves, previous, release),
        }


def tally(batches, previous, release=ROOT):
    def row(written):
        verdicts = fates(release, written)
        failed = [f for f, v in zip(written, verdicts, strict=True) if v not in ("right", "warned")]
        before = Counter(fates(previous, failed) if failed and release != previous else ())
        return Counter(verdicts) + Counter(
            files=len(written), lost=before["right"] + before["warned"]
        )

    columns = "files", "right", "warned", "refused", "misread, warned", "misread", "crashed", "lost"
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        total = sum(pool.map(row, batches), Counter())
    return {name: total[name] for name in columns}


def _lines(template, top=""):
    def write(G, path):
        rows = (template.format(u=u, v=v, i=i, w=1 + i % 7) for i, (u, v) in enumerate(G.edges))
        path.write_text(top + "".join(rows))

    return write


def _one_edge_twice(G, path):
    _, *edges = G.edges
    path.write_text("".join(f"{u} {v}\n" for u, v in [*edges, edges[-1]]))


def _both_ends(mark):
    return lambda G, path: path.write_text("".join(f"{u}{mark} {spaced(G[u])}\n" for u in G))


def _json(value, **options):
    return lambda G, path: path.write_text(json.dumps(value(G), **options))


def _from_json(build):
    return lambda path: build(json.loads(path.read_text()))


def _under_header(path):
    with path.open() as file:
        next(file)
        return nx.parse_edgelist(file, delimiter=",", nodetype=int)


EDGES = partial(nx.read_edgelist, nodetype=int)
LISTS = partial(nx.read_adjlist, nodetype=int)
NODE_LINK = partial(nx.node_link_data, edges="edges")
FROM_NODE_LINK = _from_json(partial(nx.node_link_graph, edges="edges"))
#: How each file is written, and how NetworkX reads it when it is told the layout.
LARGE = {
    "edge list": (_lines("{u} {v}\n"), EDGES),
    "edge list, write_edgelist": (nx.write_edgelist, EDGES),
    "edge list, names": (_lines("v{u} v{v}\n"), nx.read_edgelist),
    "edge list, a multigraph": (_one_edge_twice, partial(EDGES, create_using=nx.MultiGraph)),
    "edge list, weights": (
        _lines("{u} {v} {w}\n"),
        partial(nx.read_weighted_edgelist, nodetype=int),
    ),
    "edge list, CSV with a header": (_lines("{u},{v}\n", "a,b\n"), _under_header),
    "adjacency list, write_adjlist": (nx.write_adjlist, LISTS),
    "adjacency list, both ends": (_both_ends(""), LISTS),
    "adjacency list, colons": (
        _both_ends(":"),
        partial(LISTS, nodetype=lambda v: int(v.rstrip(":"))),
    ),
    "JSON, node-link": (_json(NODE_LINK), FROM_NODE_LINK),
    "JSON, node-link, indented": (_json(NODE_LINK, indent=2), FROM_NODE_LINK),
    "JSON, pairs": (_json(lambda G: list(G.edges)), _from_json(nx.from_edgelist)),
    "JSON, neighbours": (
        _json(nx.to_dict_of_lists),
        _from_json(lambda rows: nx.from_dict_of_lists({int(u): row for u, row in rows.items()})),
    ),
}


def speed():
    """CPU seconds for a random cubic graph with 300,000 edges, the least of five runs"""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = {name: Path(folder) / str(i) for i, name in enumerate(LARGE)}
        isolated(_write_large, paths)  # so that its memory counts for neither side
        for name, (_, peer) in LARGE.items():
            sides = [lambda path: next(nzf.read_graphs(path)), peer]
            runs = [isolated(_size, read, paths[name]) for _ in range(5) for read in sides]
            assert {run.result for run in runs} == {300_000}
            ours, theirs = (min(runs[side::2], key=lambda run: run.seconds) for side in (0, 1))
            yield {
                "layout": name,
                "ours": ours.seconds,
                "NetworkX": theirs.seconds,
                "ratio": ours.seconds / theirs.seconds,
                "memory ratio": ours.megabytes / theirs.megabytes,
            }


def _write_large(paths):
    G = nx.random_regular_graph(3, 200_000, seed=0)
    for name, (write, _) in LARGE.items():
        write(G, paths[name])


def _size(read, path):
    return read(path).number_of_edges()


if __name__ == "__main__":
    main(round_trips, exports, speed)
