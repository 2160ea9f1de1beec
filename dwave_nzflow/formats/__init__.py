"""Graph files: one module a family of formats, over one reader of bytes and one of text."""

from .registry import FORMAT_NAMES

__all__ = ["FORMAT_NAMES"]
