"""The one place that touches dwave-networkx, which is deprecated and warns when imported."""

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import dimod

__all__ = ["default_sampler"]


def default_sampler() -> "dimod.Sampler | None":
    """Return the sampler that ``dnx.set_default_sampler`` set, or None.

    If the package has not been imported, nobody can have set one.
    """
    module = sys.modules.get("dwave_networkx")
    return module.get_default_sampler() if module else None
