"""The exceptions of the package."""

import sys
import warnings
from typing import Any

import networkx as nx

__all__ = [
    "EmbeddingError",
    "FlowExistsError",
    "FlowNotFoundError",
    "GraphFileError",
    "GraphFileWarning",
    "NoFlowError",
    "TooLargeError",
    "explain",
    "is_from_leap",
    "warn_caller",
]


class NoFlowError(nx.NetworkXUnfeasible):  # type: ignore[misc]
    """It is proved that no such flow exists. The message gives the reason."""


class FlowNotFoundError(nx.NetworkXAlgorithmError):  # type: ignore[misc]
    """This search found no flow, which proves nothing.

    Attributes
    ----------
    best_energy : float or None
        The lowest energy sampled (flows have 0), or None if nothing was sampled.
    samples : FlowSamples or None
        What the sampler returned, with the record of what was paid for. None if there was no
        sampler.
    """

    samples: Any = None

    def __init__(self, message: str, best_energy: float | None = None) -> None:
        super().__init__(message)
        self.best_energy = best_energy


class FlowExistsError(ValueError):
    """There can be no proof that the graph has no such flow, because it has one.

    Attributes
    ----------
    flow : dict
        A verified flow.
    """

    def __init__(self, message: str, flow: dict[Any, int] | None = None) -> None:
        super().__init__(message)
        self.flow = flow


class TooLargeError(ValueError):
    """The input is past a stated limit, and was refused before memory was spent on it."""


class EmbeddingError(ValueError):
    """No embedding was found, or a given one does not fit the model or the chip."""


class GraphFileError(ValueError):
    """A graph file is malformed or ambiguous. The message gives the file, line and cause."""


class GraphFileWarning(UserWarning):
    """A graph file was read in the likeliest way, but it may have been meant in another."""


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the first line outside this package, however deep we are."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def is_from_leap(error: BaseException) -> bool:
    """Whether D-Wave's service or its client raised the error."""
    return type(error).__module__.startswith("dwave.cloud")


def explain(error: BaseException) -> str:
    """An error in one line, with its notes, which name the problems that were paid for."""
    text = str(error)
    if isinstance(error, KeyboardInterrupt):
        text = text or "interrupted"
    elif is_from_leap(error):
        text = f"Leap: {text or type(error).__name__}"
    return ". ".join([text, *getattr(error, "__notes__", ())])
