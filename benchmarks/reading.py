"""Round trips through every layout, beside earlier releases. The writers are those of the tests."""

import concurrent.futures
import pickle
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import networkx as nx

from tests.formats.round_trips import files, multigraph
from tests.formats.writers import READ, UNREAD

from .harness import main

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

    def row(name):
        written = list(files((READ | UNREAD)[name], graphs, name))
        verdicts = fates(ROOT, written)
        failed = [f for f, v in zip(written, verdicts, strict=True) if v not in ("right", "warned")]
        before = Counter(fates(previous, failed) if failed else ())
        return Counter(verdicts) + Counter(
            files=len(written), lost=before["right"] + before["warned"]
        )

    columns = "files", "right", "warned", "refused", "misread, warned", "misread", "crashed", "lost"
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        for kind, layouts in ("read", READ), ("not read", UNREAD):
            total = sum(pool.map(row, layouts), Counter())
            yield {"layouts": f"{len(layouts)} {kind}", **{name: total[name] for name in columns}}


if __name__ == "__main__":
    main(round_trips)
