"""Chains and their strength. Success rates are from the classical stand-in, not from a QPU."""

import statistics

import dimod
import dwave.graphs
import minorminer
import networkx as nx
from dwave.embedding.chain_strength import uniform_torque_compensation

import dwave_nzflow as nzf

from .chips import success
from .harness import main, save_picture, timed

CHIPS = {"pegasus": dwave.graphs.pegasus_graph(16), "zephyr": dwave.graphs.zephyr_graph(12)}


def plain(G, k, chip, encoding, seed, timeout=45):
    source = dimod.to_networkx_graph(nzf.flow_bqm(G, k, encoding=encoding))
    return minorminer.find_embedding(source, CHIPS[chip], random_seed=seed, timeout=timeout)


def summary(embeddings):
    """The median number of qubits, their range, and the median longest chain."""
    found = [e for e in embeddings if isinstance(e, dict) and e]
    if not found:
        return "failed"
    qubits = sorted(sum(map(len, e.values())) for e in found)
    longest = statistics.median_high(max(map(len, e.values())) for e in found)
    spread = f" [{qubits[0]}-{qubits[-1]}]" if found[1:] else ""
    return f"{statistics.median_high(qubits)}{spread} ({longest})"


def qubits():
    """k = 5: median qubits [range] (longest chain) over seeds, against plain minorminer"""
    for name, seeds in ("petersen", range(20)), ("flower:7", range(3)), ("flower:25", range(1)):
        G = nzf.named_graph(name)
        for chip in CHIPS:
            runs = [timed(nzf.find_flow_embedding, G, 5, chip, random_seed=seed) for seed in seeds]
            yield {
                "graph": name,
                "chip": chip,
                "ours": summary(embedding for embedding, _ in runs),
                "seconds": max(seconds for _, seconds in runs),
                "plain": summary(plain(G, 5, chip, "gaussian", seed) for seed in seeds),
                "plain modular": summary([plain(G, 5, chip, "modular", 0)]),
            }


def largest():
    """the gaussian model of growing graphs, until one fails to embed in 180 s"""
    families = (
        [f"flower:{n}" for n in range(65, 200, 10)],
        [f"cubic:{n},1" for n in range(200, 500, 20)],
    )
    for chip in CHIPS:
        for family in families:
            for name in family:
                options = {"encoding": "gaussian", "random_seed": 1, "timeout": 180}
                embedding, seconds = timed(
                    nzf.find_flow_embedding, nzf.named_graph(name), 5, chip, **options
                )
                yield {
                    "chip": chip,
                    "graph": name,
                    "qubits": summary([embedding]),
                    "seconds": seconds,
                }
                if isinstance(embedding, nzf.EmbeddingError):
                    break


def chain_strength():
    """success on SimulatedQPU at 1% control error, 5,000 reads; Heawood's was not tuned on"""
    for name, k in ("petersen", 5), ("dodecahedron", 4), ("heawood", 4):
        G = nzf.named_graph(name)
        for chip in CHIPS:
            qpu = nzf.SimulatedQPU(chip, control_error=0.01, seed=1)
            embedding = nzf.find_flow_embedding(G, k, chip, random_seed=2)
            ours = success(G, k, qpu, [embedding], 5000)
            default = {"chain_strength": uniform_torque_compensation}
            ocean = success(G, k, qpu, [embedding], 5000, **default)
            row = {
                "graph": name,
                "k": k,
                "chip": chip,
                "ours": ours,
                "Ocean's": ocean,
                "ratio": ours / ocean if ocean else None,
            }
            if name == "petersen":
                chains = plain(G, k, chip, "modular", 0)
                row["modular"] = success(G, k, qpu, [chains], 5000, encoding="modular", **default)
            yield row


def sweep():
    """the dodecahedron at k = 4 on the simulated Zephyr; drawn as docs/images/sweep.png"""
    qpu = nzf.SimulatedQPU("zephyr", control_error=0.01)
    table = nzf.ChainStrengthSweep(nx.dodecahedral_graph(), 4, qpu, seed=1).run()
    ax = nzf.draw_chain_strength_sweep(table)
    ax.set_title("Dodecahedron, k = 4, on SimulatedQPU (classical)")
    save_picture(ax, "sweep")
    yield from table


if __name__ == "__main__":
    main(qubits, largest, chain_strength, sweep)
