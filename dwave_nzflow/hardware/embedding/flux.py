"""The flux-bias offsets that a calibration found for an embedding's qubits."""

import datetime
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...pickling import PickledByName

__all__ = ["FLUX_A_FIELD", "FluxBiases"]

#: The flux in Φ₀ that acts as h = 1, by the defaults of Ocean's ``h_to_fluxbias``.
FLUX_A_FIELD = -4.2132e-4
#: Offsets that are older than this earn a warning.
_FRESH = datetime.timedelta(days=7)


@dataclass(frozen=True)
class FluxBiases(PickledByName):
    """Offsets that cancel the bias of an embedding's qubits. `FluxBiasShim` finds them.

    Attributes
    ----------
    offsets : dict
        For each qubit, in Φ₀, as D-Wave's ``flux_biases`` takes them.
    solver : str
        The solver that they were found on.
    date : str
        When, in ISO form and UTC.
    """

    offsets: Mapping[Hashable, float] = field(repr=False)
    solver: str
    date: str

    def to_list(self, num_qubits: int) -> list[float]:
        """The offsets as the argument ``flux_biases`` of a solver with so many qubits."""
        return [self.offsets.get(qubit, 0.0) for qubit in range(num_qubits)]

    def argument_for(self, properties: Mapping[str, Any]) -> list[float] | None:
        """Return `to_list`, or None if the offsets are all zero or are another solver's.

        It warns of another solver's offsets, and of old ones.

        :meta private:
        """
        if (solver := properties.get("chip_id")) != self.solver:
            warnings.warn(
                f"the embedding's flux biases were found on {self.solver}, and are not used on "
                f"{solver}; run a FluxBiasShim there",
                stacklevel=1,
            )
            return None
        age = datetime.datetime.now(datetime.UTC) - datetime.datetime.fromisoformat(self.date)
        if age > _FRESH:
            warnings.warn(
                f"the embedding's flux biases are {age.days} days old, and a chip drifts; "
                "a FluxBiasShim refreshes them",
                stacklevel=1,
            )
        # Zeros would do nothing but turn auto-scaling off.
        return self.to_list(properties["num_qubits"]) if any(self.offsets.values()) else None
