"""Each module measures some targets beside a peer: ``python -m benchmarks.NAME [PART...]``."""
