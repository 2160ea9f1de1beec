"""Nowhere-zero flows as QUBOs that annealers solve, for D-Wave's Ocean.

The public names are listed in ``__init__.pyi``. Each is imported on first use, so that neither
``import dwave_nzflow`` nor ``nzflow --help`` waits for Ocean.
"""

import lazy_loader

from .moved import forward_moved_modules

__version__ = "0.5.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
forward_moved_modules()
