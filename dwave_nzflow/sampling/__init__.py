"""The run, made once from a request: its model, embedding, arguments and cost; and its outcome.

The names in ``__init__.pyi`` load on first use, so that an exact verb can name them without Ocean.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
