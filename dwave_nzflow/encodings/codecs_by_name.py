"""From the name of a model to its codec."""

from ..arguments import Ratio
from ..errors import TooLargeError
from ..graphs.gluing import GLUED_ORDERS
from ..graphs.indexed import IndexedGraph
from .codec import FlowCodec
from .faces import FACES, Faces
from .gaussian import Gaussian
from .glued import Glued, Pinned
from .lifted import Lifted
from .registry import PINNED, SPLIT, TUTTE, ModelName, recipe_for
from .rewriting import RewrittenGraph, in_series, split_within_pieces
from .support import Support
from .tiling import Tiling

__all__ = ["check_name", "codec_for", "variables_of"]

_Weights = tuple[float | None, float | None]


def check_name(name: ModelName, k: Ratio) -> None:
    """Raise ValueError unless the name is that of a model which serves k."""
    if (name.smaller_k or name.cutting) and name.encoding == Support.name:
        raise ValueError(
            f"encoding {str(name)!r} does not exist: a model with zeros cannot be cut into pieces, "
            "or be taken at a smaller k"
        )
    if name.smaller_k:
        if not 2 <= name.smaller_k < k:
            raise ValueError(
                f"encoding {str(name)!r} needs k to be above {name.smaller_k}, and that number to "
                f"be at least 2, but k = {k}"
            )
        _check_part(name, name._replace(smaller_k=None), name.smaller_k)
    elif name.cutting:
        if not (k >= TUTTE if name.rewriting == SPLIT else k in GLUED_ORDERS):
            raise ValueError(
                f"encoding {str(name)!r} does not serve k = {k}: pieces are glued at k = 2, 3, 4 "
                "or 5, and a name that starts with 'split+pieces' serves any k from 5 on"
            )
        if name.cutting == PINNED and name.encoding != Gaussian.name:
            raise ValueError(f"only 'gaussian' can be pinned, unlike in encoding {str(name)!r}")
        _check_part(name, ModelName(name.encoding), min(k, TUTTE))
    elif name != ModelName(FACES):
        recipe_for(name, k)
    elif not isinstance(k, int):
        raise ValueError(f"encoding {FACES!r} needs an integer k, not k = {k}")


def _check_part(whole: ModelName, part: ModelName, k: Ratio) -> None:
    """Check what is left of a name without its prefixes, at the k that those give it."""
    try:
        check_name(part, k)
    except ValueError as error:
        raise ValueError(
            f"in encoding {str(whole)!r}, {str(part)!r} has to write {k}-flows; a prefix such as "
            f"'4-flow+' sets that k, and 'auto' takes no prefix. But {error}"
        ) from None


def codec_for(
    name: ModelName, graph: IndexedGraph, k: Ratio, root: int | None, weights: _Weights
) -> FlowCodec:
    """Make the codec for a name that `check_name` has passed. Each prefix wraps the rest."""
    if name.smaller_k:
        inner = codec_for(name._replace(smaller_k=None), graph, name.smaller_k, root, weights)
        return Lifted(inner, RewrittenGraph.of(graph), name.smaller_k, k)
    if name.cutting:
        rewritten = (split_within_pieces if name.rewriting == SPLIT else in_series)(graph)
        glued_k = int(min(k, TUTTE))

        def on_shapes(shapes: IndexedGraph, root: int | None) -> FlowCodec:
            return codec_for(ModelName(name.encoding), shapes, glued_k, root, weights)

        kind = Pinned if name.cutting == PINNED else Glued
        glued = kind(rewritten.graph, glued_k, rewritten.first_dart(graph, root), on_shapes)
        return Lifted(glued, rewritten, glued_k, k)
    if name.encoding == FACES:
        return Faces(graph, int(k), *weights)
    return Tiling(graph, k, recipe_for(name, k), root, *weights)


def variables_of(name: ModelName, graph: IndexedGraph, k: Ratio) -> set[str] | None:
    """Return the variables of a model with no root, or None if it is too large to build."""
    try:
        return set(codec_for(name, graph, k, None, (None, None)).variables)
    except TooLargeError:
        return None
