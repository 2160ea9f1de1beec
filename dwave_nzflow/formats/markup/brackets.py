"""Nested brackets that are not JSON, as Python, Sage, NumPy and Mathematica print them."""

import json
import re
from typing import Any, NamedTuple

from ..base import whole_number
from ..text import Line, LineError, quote

__all__ = ["DEEPEST", "Link", "Object", "parse_values"]

_TOKEN = re.compile(
    r"""(?P<skip> [\s,;]+ | \#.* | dtype=[\w.]+ | (?:Out\[\d+\]|[^\W\d]\w*)\s*= | Out\[\d+\]: )
    | (?P<link> : | <?-> | -- | [→↔\uf3d4\uf3d5] | \\\[(?:Und|D)irectedEdge\] )
    | (?P<open> (?:[^\W\d][\w.]*)? [(\[{] )
    | (?P<close> [)\]}] )
    | (?P<string> "(?:[^"\\]|\\.)*+" | '(?:[^'\\]|\\.)*+' )
    | (?P<word> [-+]?[\w.]+(?:(?<=\d[eE]|\.[eE])[-+]\d+)? )
    | (?P<stray> . )""",
    re.VERBOSE,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
#: The calls whose one argument is what they stand for.
_WRAPPER = re.compile(
    r"(\w+\.)?(array|[mM]atrix|(frozen)?set|u?int\d+|float\d+|str_|\w*(Graph|View)|dict_\w+)"
)
_CONSTANTS = {"true": True, "false": False, "none": None, "null": None, "nan": None}
DEEPEST = 20


class Link(NamedTuple):
    """Two values with a colon or an arrow between them."""

    first: Any
    second: Any
    mark: str


class Object(list[tuple[Any, Any]]):
    """A dict as its entries, so that a repeated key is seen."""

    @classmethod
    def of(cls, values: list[Any]) -> list[Any]:
        """The values as an object, if each is a key with a colon."""
        if values and all(type(value) is Link and value.mark == ":" for value in values):
            return cls((_hashable(key), value) for key, value, _ in values)
        return values


def _hashable(key: Any) -> Any:
    return tuple(map(_hashable, key)) if isinstance(key, list | tuple) else key


def parse_values(text: str, line: Line) -> list[Any]:
    """The values in some text that starts on `line`: nothing is evaluated."""
    stack: list[tuple[str, list[Any]]] = [("", [])]
    is_parted = True  # from the last value, by more than space

    def fault(cause: str) -> LineError:
        return LineError(line.number + text.count("\n", 0, token.start()), cause)

    for token in _TOKEN.finditer(text):
        kind, word, (opening, values) = token.lastgroup, token[0], stack[-1]
        if kind == "skip":
            is_parted = is_parted or bool(word.strip())
            continue
        is_prose = kind == "word" and word[0].isalpha() and not is_parted
        is_prose |= word[0] == "-" and text[token.start() - 1].isalnum()  # 3-1 is not 3 and −1
        is_parted = kind in ("open", "link")
        if word.startswith("..."):
            raise fault("'...' stands for entries that were left out when this was printed")
        if kind == "open":
            if len(stack) == DEEPEST:
                raise fault(f"the brackets are more than {DEEPEST} deep")
            stack.append((word, []))
            continue
        if kind == "link" and values and not _is_waiting(values):
            values[-1] = Link(values[-1], ..., word)
            continue
        if kind == "close" and word == _CLOSING.get(opening[-1:]) and not _is_waiting(values):
            stack.pop()
            value, values = _closed(opening, values), stack[-1][1]
            if value is None:
                raise fault(f"{quote(opening[:-1])} is a call, and nothing in a file is evaluated")
        elif kind in ("word", "string") and not is_prose:
            value = _unquoted(word) if kind == "string" else _bare(word)
        else:
            raise fault(f"{quote(word)} is out of place")
        values.append(values.pop()._replace(second=value) if _is_waiting(values) else value)
    if stack[1:] or _is_waiting(stack[0][1]):
        raise fault(f"the text ends before {quote(stack[-1][0] or 'a link')} is closed")
    return stack[0][1]


def _is_waiting(values: list[Any]) -> bool:
    return bool(values) and isinstance(values[-1], Link) and values[-1].second is ...


def _closed(opening: str, values: list[Any]) -> Any:
    name = opening[:-1]
    if name in ("UndirectedEdge", "DirectedEdge") and len(values) == 2:
        return Link(values[0], values[1], "->" if name[0] == "D" else "--")
    if name == "Graph" and len(values) == 2:
        return Object(zip(("nodes", "edges"), values, strict=True))
    if name:
        return (values or [[]])[0] if len(values) < 2 and _WRAPPER.fullmatch(name) else None
    return tuple(values) if opening == "(" else Object.of(values)


def _bare(word: str) -> Any:
    if (number := whole_number(word.removesuffix("."))) is not None:
        return number
    return float(word) if re.fullmatch(r"-?\d+\.\d+", word) else _CONSTANTS.get(word.lower(), word)


def _unquoted(string: str) -> str:
    try:
        return str(json.loads(string)) if "\\" in string else string[1:-1]
    except ValueError:  # an escape of Python's, which keeps distinct names distinct as it is
        return string[1:-1]
