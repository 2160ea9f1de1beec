"""The adapter for Leap's hybrid solver for binary quadratic models."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..hardware.rules import check_label
from .adapter import Adapter

if TYPE_CHECKING:
    from .request import Request

__all__ = ["HybridAdapter"]


class HybridAdapter(Adapter):
    """A hybrid solver takes the model as it is, but has a time limit in place of reads."""

    def validate(self, request: Request) -> Request:
        request = super().validate(request)
        if request.arguments.get("label") is not None:
            check_label(request.arguments["label"])
        return request

    @property
    def more_effort(self) -> str:
        return "a longer time_limit"
