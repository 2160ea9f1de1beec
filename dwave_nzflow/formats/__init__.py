"""Graph files: strict grammars, all of which are tried, and one table that ranks their readings."""

from .registry import FORMAT_NAMES

__all__ = ["FORMAT_NAMES"]
