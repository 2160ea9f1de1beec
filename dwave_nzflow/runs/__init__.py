"""From a call to its sampler and back: the request, the run, the ledger, and the samples.

docs/architecture.md follows a call through these files. The names in ``__init__.pyi`` are imported
on first use, so that an exact verb of the command can mention them without loading Ocean.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
