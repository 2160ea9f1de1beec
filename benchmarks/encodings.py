"""The encodings against the published Hamiltonian, and against each other."""

import itertools

import neal
import networkx as nx

import dwave_nzflow as nzf

from .harness import main


def zero_energy():
    """share of 1,000 reads at zero energy, on the bare model with neal's defaults"""
    for name, k in ("petersen", 5), ("dodecahedron", 4), ("heawood", 3), ("complete:10", 4):
        row = {"graph": name, "k": k}
        for encoding in "auto", "modular":
            model = nzf.flow_model(nzf.named_graph(name), k, encoding=encoding)
            samples = neal.SimulatedAnnealingSampler().sample(model.bqm, num_reads=1000, seed=1)
            row[encoding] = float((samples.record.energy < 0.5).mean())
            row[f"{encoding} size"] = "{} {}/{}".format(model.encoding, *model.bqm.shape)
        yield row


def choice():
    """TTS in ms with our schedule, 100 reads: the evidence for what "auto" chooses"""
    graphs = {
        "K6": nx.complete_graph(6),
        "K10": nx.complete_graph(10),
        "6x6 grid": nx.grid_2d_graph(6, 6),
        **{f"{d}-regular, 50": nx.random_regular_graph(d, 50, seed=2) for d in (3, 4, 5, 7)},
    }
    for k, (name, G) in itertools.product((3, 4, 5, 6), graphs.items()):
        if nzf.flow_number(G) <= k:
            row = {
                "k": k,
                "graph": name,
                "auto": nzf.sample_flows(G, k, num_reads=1).model.encoding,
            }
            for encoding in nzf.encoding_names(k)[1:]:
                row[encoding] = 1e3 * nzf.time_to_solution(G, k, encoding=encoding, seed=1).tts
            yield row


def paper_grid():
    """the paper's (A, B) grid on Petersen at k = 5: flows in 1,000 reads of 5,000 sweeps"""
    for A in 1, 3, 5, 10, 50:
        row = {"A": A}
        for B in 1, 3, 10, 50:
            options = {
                "edge_penalty": A,
                "vertex_penalty": B,
                "num_reads": 1000,
                "num_sweeps": 5000,
            }
            result = nzf.time_to_solution(
                nx.petersen_graph(), 5, encoding="modular", seed=1, **options
            )
            row[f"B={B}"] = f"{result.successes}, TTS {result.tts:.2g} s"
        yield row


def weights():
    """TTS in ms of klein on random cubic graphs, by the edge weight A (B = 1)"""
    for n in 40, 60, 80:
        G = nzf.random_cubic_graph(n, seed=n)
        yield {"vertices": n} | {
            f"A={A}": 1e3 * nzf.time_to_solution(G, 4, edge_penalty=A, num_reads=200, seed=1).tts
            for A in (0.5, 1, 2, 4)
        }


if __name__ == "__main__":
    main(zero_energy, choice, paper_grid, weights)
