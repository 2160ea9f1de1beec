"""The pictures of the manual that hold no measurement."""

import re

import networkx as nx

import dwave_nzflow as nzf

from .harness import PICTURES, save_picture

if __name__ == "__main__":
    G = nx.petersen_graph()
    pos = nx.shell_layout(G, [range(5, 10), range(5)], rotate=0)
    upright = {
        v: (-y * (1 if v < 5 else 1.1), x * (1 if v < 5 else 1.1)) for v, (x, y) in pos.items()
    }
    flows = {"petersen": nzf.nowhere_zero_flow(G, 5), "nearest": nzf.maximum_support_flow(G, 4)}
    for name, flow in flows.items():
        ax = nzf.draw_flow(G, flow, upright)
        ax.figure.set_size_inches(4.8, 4.8)
        save_picture(ax, name)

    page = (PICTURES.parent / "tutorial.md").read_text(encoding="utf-8")
    rail = nx.Graph(re.findall(r"^\.\.\. (\w+),(\w+)$", page, re.MULTILINE))
    save_picture(nzf.draw_flow(rail, nzf.nowhere_zero_flow(rail, 4)), "rail")

    embedding = nzf.find_flow_embedding(G, 5, "zephyr", method="routed", random_seed=1)
    save_picture(nzf.draw_embedding(embedding, "zephyr"), "embedding")
