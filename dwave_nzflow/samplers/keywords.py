"""Keyword arguments that no layer of a sampler takes. Ocean's annealers drop them in silence."""

import difflib
import inspect
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from .stack import Stack
from .traits import Trait, signature_of

__all__ = ["unknown_keywords"]

#: Keywords of dwave_networkx's algorithms, with ours for the same thing.
_SYNONYMS = {"lagrange": "vertex_penalty", "penalty": "vertex_penalty"}
#: How alike two names must be, from 0 to 1, for one to be offered in place of the other.
_LEAST_LIKENESS = 0.6


def unknown_keywords(
    stack: Stack, arguments: Mapping[str, Any], our_keywords: Collection[str]
) -> Iterator[str]:
    """Yield a message for each argument that the stack does not take, with the nearest real one.

    There is none if the stack has a layer that we do not know, since that may take anything.

    Parameters
    ----------
    our_keywords : collection of str
        The keywords that the public call takes for itself, which may also be what was meant.
    """
    unknown = [name for name, x in arguments.items() if x is not None and not stack.takes(name)]
    if not unknown or stack.has(Trait.UNKNOWN):
        return
    theirs = _parameters(stack)
    for name in (name for name in unknown if name not in theirs):
        real = sorted({*theirs, *our_keywords} - {name})
        nearest = difflib.get_close_matches(_SYNONYMS.get(name, name), real, 1, _LEAST_LIKENESS)
        advice = f"Did you mean {nearest[0]}=?" if nearest else f"There are {', '.join(real)}"
        yield f"{name}= has no effect: neither this call nor {stack.name} takes it. {advice}"


def _parameters(stack: Stack) -> set[str]:
    """Collect the names that any layer lists, or has in the signature of its sampling method."""
    names: set[str] = set()
    for layer in stack.layers:
        names.update(getattr(layer, "parameters", None) or ())
        # A subclass may pass its keywords on to a base class, which is then the one to name them.
        for kind in type(layer).__mro__:
            variadic = inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL
            names.update(n for n, each in signature_of(kind).items() if each.kind not in variadic)
    return names - {"self", "bqm", "Q", "h", "J"}
