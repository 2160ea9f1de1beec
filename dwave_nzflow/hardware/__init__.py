"""Running on a QPU: embedding, chain strength, solver limits, and a classical stand-in."""
