"""Whether reads that were paid for already show that the chip is biased."""

import numpy as np

from .samples import FlowSamples

__all__ = ["is_biased"]

#: Control errors alone leave the edges leaning by less than this, as a root mean square.
_LEANING = 0.3
#: The lean must also be so many standard errors away from none.
_SIGNIFICANCE = 4
_FEWEST_READS = 4


def is_biased(samples: FlowSamples) -> bool:
    """Whether the edges lean the same way in both halves of a run, where no way is better.

    A walk that is too cold keeps its start, and so would seem to lean.
    """
    sampleset, walk = samples.sampleset, samples.walk
    copies = len(samples.embedding.copies) if samples.embedding else 1
    leans = samples.model.writing.leans(sampleset)
    if leans is None or samples.dropped_by or (walk and walk.diagnosis == "too cold"):
        return False
    leans = leans.repeat(sampleset.record.num_occurrences, axis=0)
    if not leans.any() or len(leans) % copies or len(leans) < copies * _FEWEST_READS:
        return False
    halves = np.array_split(leans.reshape(copies, -1, leans.shape[1]), 2, axis=1)
    products = halves[0].mean(axis=1) * halves[1].mean(axis=1) / np.mean(leans**2)
    error = products.std() / np.sqrt(products.size)
    return bool(products.mean() > max(_LEANING**2, _SIGNIFICANCE * error))
