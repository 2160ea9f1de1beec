"""The drop-in call and its time to solution at k = 5, with neal."""

import random
import statistics

import neal
from dwave import samplers
from dwave.preprocessing import ScaleComposite

import dwave_nzflow as nzf

from .harness import drop_in_encoding, main, save_picture, timed


def baseline(G, reads):
    """The gaussian model on neal's defaults."""
    defaults = {"num_sweeps": 1000, "beta_schedule_type": "geometric"}
    return nzf.time_to_solution(G, 5, encoding="gaussian", num_reads=reads, seed=1, **defaults)


def tuning():
    """TTS in ms against gaussian on neal's defaults, 3,000 reads; J9 was not tuned on"""
    for n in 7, 9:
        G = nzf.flower_snark(n)
        row = {"graph": f"J{n}", "baseline": 1e3 * baseline(G, 3000).tts}
        for encoding in "gaussian", "staircase", "signed":
            tts = 1e3 * nzf.time_to_solution(G, 5, encoding=encoding, num_reads=3000, seed=1).tts
            row |= {encoding: tts, f"{encoding} ratio": row["baseline"] / tts}
        yield row


def defaults():
    """the share of 100 reads that are 5-flows of J5, with our defaults and the sampler's own"""
    import openjij  # a test extra, which the other parts do without

    G = nzf.flower_snark(5)
    model = nzf.flow_model(G, 5)
    stacks = {
        "SimulatedAnnealingSampler": neal.SimulatedAnnealingSampler(),
        "ScaleComposite over it": ScaleComposite(neal.SimulatedAnnealingSampler()),
        "PathIntegralAnnealingSampler": samplers.PathIntegralAnnealingSampler(),
        "RotorModelAnnealingSampler": samplers.RotorModelAnnealingSampler(),
        "TabuSampler": samplers.TabuSampler(),
        "openjij.SASampler": openjij.SASampler(),
    }
    for name, sampler in stacks.items():
        ours, our_seconds = timed(nzf.sample_flows, G, 5, sampler, seed=1)
        own, own_seconds = timed(sampler.sample, model.bqm, num_reads=100, seed=1)
        share = own.record.num_occurrences[model.solved(own)].sum() / 100
        row = {"sampler": name, "ours": ours.success_rate, "own": share}
        yield row | {"ours s": our_seconds, "own s": own_seconds}


def drop_in(name, graphs):
    runs = [timed(nzf.nowhere_zero_flow, G, 5, neal.SimulatedAnnealingSampler()) for G in graphs]
    solved = sum(
        nzf.is_nowhere_zero_flow(G, flow, 5) for G, (flow, _) in zip(graphs, runs, strict=True)
    )
    seconds = [seconds for _, seconds in runs]
    return {
        "graph": name,
        "encoding": drop_in_encoding(graphs[-1], 5),
        "solved": f"{solved} of {len(graphs)}",
        "median s": statistics.median(seconds),
        "longest s": max(seconds),
    }


def reach():
    """the plain drop-in call, ten times; a new random graph each time"""
    yield drop_in("J25", [nzf.flower_snark(25)] * 10)
    for n in 100, 300, 1000, 2000, 3000:
        yield drop_in(f"cubic {n}", [nzf.random_cubic_graph(n, seed) for seed in range(100, 110)])


def large_snarks(data):
    """the plain drop-in call, ten times"""
    for file in "snarks/3TF1-03.g6", "formats/PSC6XJ5.118":
        yield drop_in(file, list(nzf.read_graphs(data / file)) * 10)


def small_snarks(data):
    """the plain drop-in call, and the exact flow number, on every snark up to 28 vertices"""
    graphs = [G for file in sorted(data.glob("snarks/*.snark")) for G in nzf.read_graphs(file)]
    numbers, seconds = timed(lambda: [nzf.flow_number(G) for G in graphs])
    yield drop_in("all", graphs) | {
        "flow number 5": numbers.count(5),
        "ms each": 1e3 * seconds / len(graphs),
    }


def hardness(data):
    """TTS in ms on up to 100 snarks of each order, 100 reads each; and its tie to F(G; 5)"""
    for file in [
        *sorted(data.glob("snarks/*.snark")),
        data / "snarks/Generated_100_36vert_snarks.g6",
    ]:
        graphs = list(nzf.read_graphs(file))
        graphs = random.Random(1).sample(graphs, min(100, len(graphs)))
        encoding = drop_in_encoding(graphs[0], 5)
        results = [
            nzf.time_to_solution(G, 5, encoding=encoding, seed=seed)
            for seed, G in enumerate(graphs)
        ]
        times = [1e3 * result.tts for result in results]
        row = {"vertices": len(graphs[0]), "snarks": len(graphs)}
        row |= {"least": min(times), "median": statistics.median(times), "most": max(times)}
        shares = [result.probability for result in results]
        mean = statistics.mean(shares)
        row |= {
            "mean p": mean,
            "sd of p": statistics.pstdev(shares),
            "sd by chance": (mean * (1 - mean) / 100) ** 0.5,
        }
        if len(graphs) >= 20:
            row["r(p, flows)"] = statistics.correlation(
                shares, [nzf.count_flows(G, 5) for G in graphs]
            )
        yield row


def scaling():
    """TTS in seconds on Petersen and flower snarks, 200 reads; drawn as docs/images/tts.png"""
    points = []
    for name in "petersen", "flower:5", "flower:7", "flower:11", "flower:15", "flower:25":
        G = nzf.named_graph(name)
        row = {"graph": name}
        for encoding in "modular", "domain_wall", "gaussian", "signed", "staircase":
            result = nzf.time_to_solution(G, 5, encoding=encoding, num_reads=200, seed=1)
            points.append({"encoding": encoding, "size": len(G), "result": result})
            row[encoding] = result.tts
        yield row
    ax = nzf.draw_time_to_solution(points)
    ax.set_title("5-flows on snarks by simulated annealing")
    save_picture(ax, "tts")


if __name__ == "__main__":
    main(tuning, defaults, reach, large_snarks, small_snarks, hardness, scaling)
