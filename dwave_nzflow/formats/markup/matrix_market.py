"""Matrix Market, through SciPy, once its size is known to be within the limits."""

import inspect
import io
import re

import scipy

from ..base import Format, Listing, check_size, content, integers, sections
from ..symmetric import join_matrix
from ..text import Line

__all__ = ["MATRIX_MARKET"]

_BANNER = re.compile(r"\s*%%?MatrixMarket\b", re.IGNORECASE)
_KIND = re.compile(
    r".* matrix\s+(coordinate|array)\s+(integer|unsigned-integer|real|double|pattern)"
    r"\s+(general|symmetric)"
)
#: SciPy reads a number as far as it can, and drops the rest of the line in silence.
_VALUE = r"[-+]?(\d++[.,]?\d*|\.\d+)([eE][-+]?\d+)?"


def _parse(block: list[Line]) -> list[Listing]:
    if not (kind := _KIND.fullmatch(block[0].text.lower())) or not (lines := list(content(block))):
        raise block[0].error("expected a real, general or symmetric, Matrix Market matrix")
    (head, *lines), is_array, is_pattern = lines, kind[1] == "array", kind[2] == "pattern"
    n, *rest = size = integers(head, head.text.split())
    if rest[:1] != [n] or len(rest) != 2 - is_array:
        raise head.expected("the size of a square matrix")
    due = rest[1] if rest[1:] else n * (n + 1) // 2 if kind[3] == "symmetric" else n * n
    check_size(head, n, 0 if is_array else due // 2)
    if len(lines) != due:
        raise head.error(f"{due} entries are announced, but {len(lines)} are listed")
    if not lines:  # on which SciPy may divide by zero, and end the process
        return [Listing(range(n), [])]
    entry = re.compile(r"\s+".join([r"\d+"] * 2 * (not is_array) + [_VALUE] * (not is_pattern)))
    for line in lines:
        if not entry.fullmatch(line.text.lstrip()):
            raise line.expected("an entry of such a matrix")
    banner = f"%%MatrixMarket matrix {kind[1]} {'pattern' if is_pattern else 'real'} {kind[3]}"
    body = [banner, " ".join(map(str, size)), *(" ".join(text.split()) for _, text in lines), ""]
    try:
        text = "\n".join(body).replace(",", ".").replace("+", "")
        matrix = _read_matrix(text)
    except (ValueError, OverflowError) as error:
        raise head.error(f"bad Matrix Market: {str(error).rpartition(': ')[2]}") from None
    entries = sorted(zip(*(a.tolist() for a in (*matrix.coords, matrix.data)), strict=True))
    return [join_matrix([head] * n, entries, may_be_directed=True)]


def _read_matrix(text: str) -> "scipy.sparse.coo_array":
    """Call ``mmread``. SciPy 1.18 warns unless it is asked for an array, which 1.13 cannot be."""
    can_be_told = "spmatrix" in inspect.signature(scipy.io.mmread).parameters
    options = {"spmatrix": False} if can_be_told else {}
    return scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(text.encode()), **options))


def _is_signed(sample: list[Line]) -> bool:
    """With its size line made a comment, such a file is an edge list."""
    is_hidden = any(re.match(r"#\s*(\d+) +\1\b", text) for _, text in sample)
    return bool(_BANNER.match(sample[0].text)) and not is_hidden


MATRIX_MARKET = Format(
    lambda lines: sections(lines, lambda line: _BANNER.match(line.text)),
    _parse,
    is_signed=_is_signed,
)
