"""The migration of sweeps and shims that releases 0.3 and 0.4 pickled.

`moved` hands pickle one of these classes in place of the public one. It converts the old state, and
then turns the object into the public class.
"""

from typing import Any

from ..runs.request import Request
from ..runs.run import Run
from .shim import CouplersOnly, FluxBiasShim, Round
from .sweep import ChainStrengthSweep, Sweep, WalkWindowSweep

__all__ = ["EarlierChainStrengthSweep", "EarlierFluxBiasShim", "EarlierWalkWindowSweep"]


class EarlierChainStrengthSweep(ChainStrengthSweep):
    def __setstate__(self, old: dict[str, Any]) -> None:
        _restore_sweep(self, ChainStrengthSweep, old)


class EarlierWalkWindowSweep(WalkWindowSweep):
    def __setstate__(self, old: dict[str, Any]) -> None:
        _restore_sweep(self, WalkWindowSweep, old)


class EarlierFluxBiasShim(FluxBiasShim):
    def __setstate__(self, old: dict[str, Any]) -> None:
        shim: Any = self
        shim.__class__ = FluxBiasShim
        request, ising = Request.of(old["_stack"].sampler, {}), old["_problem"]
        problem = CouplersOnly("an earlier calibration", ising)
        kept = "_count", "_qubits", "_loads", "_start", "_date"
        rounds = (each.fields for each in old["_rounds"])
        vars(shim).update(
            {name: old[name] for name in kept if name in old},
            _ledger=request.ledger,
            _embedding=old["_plain"],
            _template=Run(problem, request, request.adapter, ising, old["_arguments"]),
            _properties=old["_stack"].hardware.properties,
            _rounds=[Round._make([*measured, receipt.receipt()]) for *measured, receipt in rounds],
        )


def _restore_sweep(sweep: Any, kind: type, old: dict[str, Any]) -> None:
    """Prepare the sweep's usual run again, on its embedding, and put its samples in the ledger."""
    usual, samples = old.pop("_usual"), old.pop("samples")
    asked = usual.request
    options = {
        **asked.arguments,
        **vars(asked.model),
        "embedding": usual.embedding,
        "method": usual.embedding.method if usual.embedding else "auto",
        "protocol": asked.protocol,
        "walk_window": asked.window,
        "seed": asked.placing.seed,
    }
    request = Request.of(asked.stack.sampler, options)
    sweep.__class__ = kind
    vars(sweep).update(old)
    Sweep.__init__(sweep, request.adapter.prepare(usual.problem, request))
    for run, answer in zip(sweep._planned_runs(), samples, strict=False):
        request.ledger.keep(run, answer)
