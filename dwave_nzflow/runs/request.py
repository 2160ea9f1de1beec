"""What the caller asks of a sampler, sorted and checked before any model is built."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline, check_seed
from ..encodings.choice import Goal
from ..encodings.model import ModelOptions
from ..errors import warn_caller
from ..samplers.default import default_sampler
from ..samplers.stack import Stack
from ..samplers.traits import Trait
from .adapter import Adapter
from .chip.adapter import ChipAdapter
from .chip.options import CHIP_KEYWORDS, ChipOptions
from .hybrid import HybridAdapter
from .ledger import Ledger

__all__ = ["Request", "adapter_for"]

#: The arguments of Ocean's samplers and composites that are given on the model's variables.
_ON_VARIABLES = {
    "components",
    "elimination_order",
    "fixed_variables",
    "ignored_interactions",
    "ignored_variables",
    "init_sample",
    "initial_state",
    "initial_states",
    "srts",
}
_MODEL_KEYWORDS = [each.name for each in dataclasses.fields(ModelOptions)]


def adapter_for(sampler: dimod.Sampler | None) -> Adapter:
    """Return the adapter for a sampler. None means dwave_networkx's default, else the annealer."""
    sampler = default_sampler() if sampler is None else sampler
    stack = Stack(SimulatedAnnealingSampler() if sampler is None else sampler)
    if stack.is_on_chip:
        return ChipAdapter.of(stack.sampler)
    return HybridAdapter(stack) if stack.has(Trait.HYBRID) else Adapter(stack)


@dataclass(frozen=True)
class Request:
    """The caller's sampler and choices, which hold for any graph.

    Attributes
    ----------
    arguments : dict
        The keyword arguments that are meant for the sampler.
    goal : Goal
        What "auto" chooses a model for.
    ledger : Ledger
        What has been submitted. Every request that is derived from this one shares it.
    deadline : Deadline
        The caller's time limit, which has been running since the call began.
    """

    adapter: Adapter
    model: ModelOptions
    chip: ChipOptions
    seed: int | None
    arguments: Mapping[str, Any]
    goal: Goal = Goal.ALL_FLOWS
    ledger: Ledger = field(default_factory=Ledger)
    deadline: Deadline = field(default_factory=Deadline)

    @classmethod
    def of(
        cls,
        sampler: dimod.Sampler | None,
        options: Mapping[str, Any],
        timeout: float | None = None,
        other_keywords: Collection[str] = (),
        strict: bool = False,
    ) -> "Request":
        """Sort and check `options`, which are the keyword arguments of `sample_flows`.

        Parameters
        ----------
        timeout : float, optional
            Seconds for the search for an embedding.
        other_keywords : collection of str
            The public call's own keywords, to suggest in place of one that is misspelt.
        strict : bool
            Whether a keyword that nothing takes is a TypeError, and not just a warning.
        """
        adapter, arguments = adapter_for(sampler), dict(options)
        model = ModelOptions(**_take(arguments, _MODEL_KEYWORDS))
        chip = ChipOptions(**_take(arguments, CHIP_KEYWORDS))
        seed = check_seed(arguments.pop("seed", None))
        takes_seed = adapter.stack.takes("seed") and not adapter.stack.has(Trait.REUSES_SEED)
        if seed is not None and takes_seed:
            arguments["seed"] = seed % 2**31
        chip = chip if timeout is None else chip._replace(timeout=timeout)
        request = adapter.validate(cls(adapter, model, chip, seed, arguments))

        ours = [*_MODEL_KEYWORDS, "seed", "time_limit", *other_keywords]
        for message in adapter.unknown_keywords(request.arguments, ours):
            if strict:
                raise TypeError(message)
            warn_caller(message, dimod.exceptions.SamplerUnknownArgWarning)
        return request

    @property
    def stack(self) -> Stack:
        """The caller's sampler, with its layers."""
        return self.adapter.stack

    @property
    def names_variables(self) -> bool:
        """Whether an argument speaks of variables, which must then be those of `flow_model`."""
        return any(self.arguments.get(name) is not None for name in _ON_VARIABLES)

    def with_goal(self, goal: Goal) -> "Request":
        """Return the same request for another goal."""
        return dataclasses.replace(self, goal=goal)

    def with_arguments(self, **arguments: Any) -> "Request":
        """Return the same request with more arguments for the sampler."""
        return dataclasses.replace(self, arguments={**self.arguments, **arguments})

    def with_chip(self, **options: Any) -> "Request":
        """Return the same request with other `ChipOptions`."""
        return dataclasses.replace(self, chip=self.chip._replace(**options))

    def with_deadline(self, deadline: Deadline) -> "Request":
        """Return the same request under a time limit, which is an argument if the sampler takes it.

        Raises ValueError if the sampler neither takes a time limit nor can be interrupted.
        """
        request = dataclasses.replace(self, deadline=deadline)
        if not deadline.is_set or self.stack.takes("interrupt_function"):
            return request
        if not self.stack.takes("time_limit"):
            raise ValueError(
                f"this {self.stack.name} has no time_limit; "
                "limit it by an argument of its own, such as num_reads"
            )
        return request.with_arguments(time_limit=deadline.seconds)


def _take(arguments: dict[str, Any], names: Collection[str]) -> dict[str, Any]:
    """Remove the arguments that have these names, and return them."""
    return {name: arguments.pop(name) for name in names if name in arguments}
