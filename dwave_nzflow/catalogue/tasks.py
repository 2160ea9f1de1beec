"""From a command and its options to the task that answers it for each graph."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from ..arguments import check_circular_k
from .inputs import Item
from .records import Report

__all__ = ["Task", "make_task"]

#: A task never fails on account of one graph, opens no file, and can be pickled for a worker.
Task: TypeAlias = Callable[[Item], Iterable[Report]]

_CHIPS = ("simulated", "qpu")
#: The samplers on which an option has an effect.
_SAMPLER_OPTIONS = {
    "num_reads": ("anneal", "tabu", *_CHIPS),
    "time_limit": ("exact", "anneal", "hybrid"),
    "circular": ("exact",),
    **dict.fromkeys(("topology", "chain_strength", "embedding"), _CHIPS),
    **dict.fromkeys(("method", "copies", "annealing_time"), _CHIPS),
}


def make_task(command: str, options: dict[str, Any]) -> Task:
    """Check the options, and import only what this command needs.

    Raises ValueError for what would otherwise be every graph's error or, worse, have no effect.
    """
    if "k" in options:
        check_circular_k(options["k"])
    if sampler := options.get("sampler"):
        for option, takers in _SAMPLER_OPTIONS.items():
            for_targets = option == "method" and "targets" in options
            if option in options and sampler not in takers and not for_targets:
                flag = "--" + option.replace("_", "-")
                raise ValueError(f"{flag} needs --sampler {' or '.join(takers)}, not {sampler}")
    if "encoding" in options or "encodings" in options:
        from .sampled import check_encodings

        check_encodings(options.get("encodings") or [options["encoding"]], options["k"])
    if command in ("count", "filter") or sampler == "exact":
        from .exact import CircularNumber, Count, Exact, Find, Number
        from .sieve import Sieve

        number = CircularNumber if "circular" in options else Number
        kinds: dict[str, type[Exact]] = {
            "find": Find,
            "filter": Sieve,
            "number": number,
            "count": Count,
        }
        return kinds[command].of(options)
    from .sampled import sampled_task

    return sampled_task(command, options)
