"""Where the modules that earlier releases' pickles name have gone.

A pickle finds a class by the module that defined it, and users keep paid runs as pickles.
"""

import importlib
import sys
from types import ModuleType
from typing import Any

__all__ = ["forward_moved_modules"]

_MOVED = {
    "exact.polynomial": "exact.counting.polynomial",
    "hardware.chain_strength": "hardware.embedding.chain_strength",
    "hardware.composite": "hardware.embedding.composite",
    "hardware.couplings": "hardware.embedding.couplings",
    "hardware.dry_run": "sampling.dry_run",
    "hardware.simulated": "hardware.stand_in.sampler",
}


class _Moved(ModuleType):
    """Stands at a module's old name, and imports the new one only when a name is looked up."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools that walk sys.modules ask for these
            raise AttributeError(name)
        new = _MOVED[self.__name__.partition(".")[2]]
        return getattr(importlib.import_module(f"{__package__}.{new}"), name)


def forward_moved_modules() -> None:
    """Let each old name be imported."""
    for old in _MOVED:
        sys.modules[f"{__package__}.{old}"] = _Moved(f"{__package__}.{old}")
