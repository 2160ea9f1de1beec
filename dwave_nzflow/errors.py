"""The exceptions of the package."""

import networkx as nx

__all__ = [
    "EmbeddingError",
    "FlowNotFoundError",
    "GraphFileError",
    "GraphFileWarning",
    "NoFlowError",
    "TooLargeError",
]


class NoFlowError(nx.NetworkXUnfeasible):  # type: ignore[misc]
    """It is proved that no such flow exists. The message gives the reason."""


class FlowNotFoundError(nx.NetworkXAlgorithmError):  # type: ignore[misc]
    """This search found no flow, which proves nothing.

    Attributes
    ----------
    best_energy : float or None
        The lowest energy sampled (flows have 0), or None if nothing was sampled.
    """

    def __init__(self, message: str, best_energy: float | None = None) -> None:
        super().__init__(message)
        self.best_energy = best_energy


class TooLargeError(ValueError):
    """The input is past a stated limit, and was refused before memory was spent on it."""


class EmbeddingError(ValueError):
    """No embedding was found, or a given one does not fit the model or the chip."""


class GraphFileError(ValueError):
    """A graph file is malformed or ambiguous. The message gives the file, line and cause."""


class GraphFileWarning(UserWarning):
    """A graph file was read in the likeliest way, but it may have been meant in another."""
