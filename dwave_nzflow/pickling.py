"""Pickles that name a class by its public name, and so still open after its file has moved."""

import importlib
from typing import Any, SupportsIndex

__all__ = ["PickledByName", "new_instance"]

#: The version of what the classes put in a pickle.
_VERSION = 1


class PickledByName:
    """A base for the public classes that users keep, such as samples and embeddings.

    The state of such an object must hold only plain data and other public objects.
    """

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        by_module: Any = super().__reduce_ex__(2)
        if not type(self).__module__.startswith(f"{__package__}."):  # a user's subclass
            return by_module
        return new_instance, (type(self).__name__, _VERSION), *by_module[2:]


def new_instance(public_name: str, version: int) -> Any:
    """Make an empty object for pickle to fill. Pickles name this function, so it must stay here."""
    if version > _VERSION:
        raise ValueError(f"a later release pickled this {public_name}; upgrade dwave-nzflow")
    kind = getattr(importlib.import_module(__package__), public_name)
    return kind.__new__(kind)
