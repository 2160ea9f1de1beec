"""Where the classes that earlier releases' pickles name have gone.

Before 0.5 a pickle found a class by the module that defined it, and users keep paid runs that way.
Samples, embeddings and models are now pickled by their public names: see `pickling`.
"""

import importlib
import sys
from types import ModuleType
from typing import Any

__all__ = ["Retired", "forward_moved_modules"]

#: Modules that no longer exist. A public class of theirs is found by its name.
_OLD_MODULES = """
    analysis.shim analysis.study analysis.success analysis.sweep encodings.canvas exact.polynomial
    hardware.chain_strength hardware.composite hardware.couplings hardware.dry_run
    hardware.simulated sampling sampling.dry_run sampling.outcome sampling.planning
    sampling.receipt sampling.request sampling.run sampling.samples sampling.stack sampling.trace
    sampling.vouchers
"""
#: For the names that are not found that way, the module and the name that serve today.
_SUCCESSORS = {
    "ChainStrengthSweep": ("experiments.earlier_pickles", "EarlierChainStrengthSweep"),
    "ChainCopiesComposite": ("hardware.embedding.composite", "ChainCopiesComposite"),
    "Copy": ("hardware.embedding.couplings", "Copy"),
    "FluxBiasShim": ("experiments.earlier_pickles", "EarlierFluxBiasShim"),
    "Outcome": ("runs.samples", "FlowSamples"),
    "Receipt": ("runs.receipt", "Receipt"),
    "WalkWindowSweep": ("experiments.earlier_pickles", "EarlierWalkWindowSweep"),
}


class Retired:
    """Stands for an internal class that is gone, until the public object round it has migrated.

    It has the attributes that were pickled. The items of a named tuple are in `fields`.
    """

    fields: tuple[Any, ...]

    def __new__(cls, *fields: Any) -> "Retired":
        retired = super().__new__(cls)
        retired.fields = fields
        return retired


class _OldModule(ModuleType):
    """Stands at a module's old name, and imports nothing until a name is looked up in it."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools that walk sys.modules ask for these
            raise AttributeError(name)
        if name in _SUCCESSORS:
            module, successor = _SUCCESSORS[name]
            return getattr(importlib.import_module(f"{__package__}.{module}"), successor)
        return getattr(sys.modules[__package__], name, Retired)


def forward_moved_modules() -> None:
    """Let each old module be imported."""
    for old in _OLD_MODULES.split():
        sys.modules[f"{__package__}.{old}"] = _OldModule(f"{__package__}.{old}")
