import pytest
from minorminer import busclique


@pytest.fixture(autouse=True)
def _no_shared_clique_cache(tmp_path, monkeypatch):
    """DWaveCliqueSampler keeps its embeddings on disk."""
    rootdir = staticmethod(lambda version=None: str(tmp_path))
    monkeypatch.setattr(busclique.busgraph_cache, "cache_rootdir", rootdir)
