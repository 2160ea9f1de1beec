"""The axes to draw on."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["axes"]


def axes(ax: "Axes | None") -> "Axes":
    """The caller's axes, or those of a new figure."""
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(
            "drawing needs matplotlib: install the extra, dwave-nzflow[plot]"
        ) from None
    return ax or pyplot.subplots(layout="constrained")[1]
