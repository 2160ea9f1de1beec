"""What each sampler and composite that we know does, as read from its source.

Parameter names cannot tell us: ``num_reads`` counts anneals for one sampler, and paid
submissions for another. Classes are listed by name, so that none has to be imported.
"""

import inspect
import re
from collections.abc import Mapping
from enum import Flag, auto
from functools import cache
from importlib import metadata

__all__ = ["Trait", "signature_of", "traits_of"]


class Trait(Flag):
    """Something that one layer of a stack does. A composite with none only passes things on."""

    NONE = 0
    #: We know nothing of it, so it may do anything.
    UNKNOWN = auto()
    #: It runs on this machine, and ``num_reads`` counts independent reads.
    LOCAL_READS = auto()
    #: It returns every state of the model.
    ENUMERATES = auto()
    #: It takes ``num_sweeps`` and ``beta_range`` as the local annealer does.
    ANNEALS = auto()
    #: It starts every read from the same seed, so a seed would make all reads alike.
    REUSES_SEED = auto()
    #: Its ``num_reads`` counts something else, such as whole runs or submissions.
    OWN_READS = auto()
    #: It embeds the model, although it has no ``target_structure`` to show for it.
    EMBEDS = auto()
    #: It changes the size of the biases, and so the temperatures that suit them.
    RESCALES = auto()
    #: It brings the biases within a range of its own choosing.
    SETS_SCALE = auto()
    #: It hands its child only some of the variables.
    DROPS_VARIABLES = auto()
    #: It turns linear biases into couplers, on the chip of its child.
    MOVES_BIASES = auto()
    #: It returns other states than its child did.
    CHANGES_SAMPLES = auto()
    #: It multiplies the model by ``scalar``, or so that it fills the ranges that it is given.
    NORMALIZES = auto()
    #: It returns only the best of its child's samples.
    KEEPS_BEST = auto()
    #: Given a time limit, it returns only the best of its own samples.
    KEEPS_BEST_IN_TIME = auto()
    #: It returns each of its child's rows once, however often that row occurred.
    FORGETS_COUNTS = auto()
    #: It calls its child once for each spin-reversal transform.
    EACH_TRANSFORM = auto()
    #: It calls its child once for each of ``anneal_schedules``.
    EACH_SCHEDULE = auto()
    #: It makes reverse anneals.
    REVERSES = auto()
    #: It is one of Leap's hybrid solvers, which charge for their time and take no reads.
    HYBRID = auto()


_ANNEALER = Trait.LOCAL_READS | Trait.ANNEALS
_SCALER = Trait.RESCALES | Trait.SETS_SCALE

#: By top-level package and class name. A QPU is known by its properties instead.
_KNOWN = {
    "dimod.ExactSolver": Trait.ENUMERATES,
    "dimod.IdentitySampler": Trait.LOCAL_READS,
    "dimod.RandomSampler": Trait.LOCAL_READS,
    "dimod.SimulatedAnnealingSampler": _ANNEALER,
    "dimod.StructureComposite": Trait.NONE,
    "dimod.TrackingComposite": Trait.NONE,
    "dimod.TruncateComposite": Trait.KEEPS_BEST,
    # dwave-samplers
    "dwave.PathIntegralAnnealingSampler": _ANNEALER,
    "dwave.RandomSampler": Trait.LOCAL_READS | Trait.KEEPS_BEST_IN_TIME,
    "dwave.RotorModelAnnealingSampler": _ANNEALER,
    "dwave.SimulatedAnnealingSampler": _ANNEALER,
    "dwave.SteepestDescentComposite": Trait.FORGETS_COUNTS | Trait.CHANGES_SAMPLES,
    "dwave.SteepestDescentSolver": Trait.LOCAL_READS,
    "dwave.TabuSampler": Trait.LOCAL_READS,
    "dwave.TreeDecompositionSampler": Trait.LOCAL_READS,
    "dwave.TreeDecompositionSolver": Trait.LOCAL_READS,
    # dwave-preprocessing
    "dwave.ClipComposite": _SCALER | Trait.FORGETS_COUNTS,
    "dwave.ConnectedComponentsComposite": Trait.KEEPS_BEST,
    "dwave.FixVariablesComposite": Trait.DROPS_VARIABLES,
    "dwave.ScaleComposite": _SCALER | Trait.NORMALIZES,
    "dwave.SpinReversalTransformComposite": Trait.EACH_TRANSFORM,
    # dwave-system
    "dwave.CutOffComposite": Trait.DROPS_VARIABLES,
    "dwave.DWaveCliqueSampler": Trait.EMBEDS | _SCALER,
    "dwave.EmbeddingComposite": Trait.NONE,
    "dwave.LeapHybridSampler": Trait.HYBRID,
    "dwave.LinearAncillaComposite": Trait.MOVES_BIASES | Trait.FORGETS_COUNTS,
    "dwave.ParallelEmbeddingComposite": Trait.RESCALES,
    "dwave.ReverseAdvanceComposite": Trait.EACH_SCHEDULE | Trait.REVERSES,
    "dwave.ReverseBatchStatesComposite": Trait.OWN_READS | Trait.REVERSES,
    "dwave.TilingComposite": Trait.NONE,
    "dwave_nzflow.ChainCopiesComposite": Trait.RESCALES,
    "dwave_nzflow.RoutedEmbeddingComposite": Trait.RESCALES,
    "hybrid.KerberosSampler": Trait.OWN_READS,
    "openjij.SASampler": Trait.LOCAL_READS,
    "openjij.SQASampler": Trait.LOCAL_READS | Trait.REUSES_SEED,
}
#: This release of openjij's SASampler gives each read a seed of its own. 0.11.6 did not.
_OPENJIJ_RESEEDS = (0, 12, 3)


def traits_of(layer: object) -> Trait:
    """Return the traits of the nearest class that we know among the layer's own and its bases."""
    names = (f"{cls.__module__.partition('.')[0]}.{cls.__name__}" for cls in type(layer).__mro__)
    known = next((name for name in names if name in _KNOWN), None)
    if known == "openjij.SASampler" and _openjij_version() < _OPENJIJ_RESEEDS:
        return _KNOWN[known] | Trait.REUSES_SEED
    return _KNOWN[known] if known else Trait.UNKNOWN


def signature_of(layer: object) -> Mapping[str, inspect.Parameter]:
    """Return the parameters of the sampling method that a layer defines. dimod derives the rest."""
    for name in "sample", "sample_qubo", "sample_ising":
        method = getattr(layer, name, None)
        if method is not None and not hasattr(method, "__issamplemixin__"):
            try:
                return inspect.signature(method).parameters
            except ValueError:  # a compiled method need not have a signature
                break
    return {}


@cache
def _openjij_version() -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", metadata.version("openjij"))))
