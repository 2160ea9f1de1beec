"""The pieces that a file is split into. They are cheap to make and to send to a worker."""

import contextlib
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from ..errors import GraphFileError
from .base import Doubt, Listing, content, uncollected
from .codes.binary import CODES, page_records
from .codes.graph6 import split_codes
from .evidence import objections
from .ranking import Candidate, choose
from .registry import text_format
from .text import Line, LineError, TextRun, lines_of

__all__ = ["Entry", "Page", "Reading", "digest", "located", "singles"]

_T = TypeVar("_T")
_MIRRORED = (
    "every edge is listed both ways round{}; give --mirrored merge (in Python, mirrored='merge') "
    "if each pair is one edge, or --mirrored keep if it is two"
)


def digest(text: str) -> str:
    """Tells a graph's text from another's. Result files store it, so it cannot change."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:12]


class Reading(NamedTuple):
    """A parsed graph, with what its user should be told."""

    listing: Listing
    #: Messages, each under a key that is the same for the same doubt anywhere in the file.
    warnings: dict[str, str]
    #: How the file was read, if its format was guessed and could have been mistaken.
    how: str | None


class Entry(NamedTuple):
    """The text of one graph in a file, not yet parsed."""

    source: str
    format: str
    block: list[Line]
    mirrored: str | None
    guessed: bool = False
    doubts: Sequence[Doubt] = ()  #: about the guess
    listing: Listing | None = None  #: the graph, if the guess has parsed it already

    @property
    def line(self) -> int:
        """Where the graph starts. In a binary file, its place among the graphs, from 1."""
        return self.block[0].number

    @property
    def digest(self) -> str:
        # A string of JSON may start as a comment does. No release has counted such a line.
        lines = content(self.block) if self.format == "literal" else self.block
        return digest("\n".join([text for _, text in lines]))

    @property
    def code(self) -> str | None:
        """The graph's text, if that is graph6 or its kin."""
        return self.block[0].text if self.format.endswith(("6", "6_column")) else None

    @uncollected()
    def read(self) -> Reading:
        """Parse the graph, or raise GraphFileError."""
        form = CODES.get(self.format) or text_format(self.format)
        with located(self.source, self.format):
            found, doubts = self.listing, list(self.doubts)
            if found is None:
                name = form.described or self.format
                readings = [Candidate(self.format, name, [x]) for x in form.parse(self.block)]
                best, doubts_of_choice = choose(readings, self.line)
                found, doubts = best.graphs[0], doubts + doubts_of_choice
            listing = self._unmirrored(found)
            how = f"{form.described}{listing.layout}"
            doubts += listing.doubts
            if self.guessed and form.described:
                doubts += self._unlikely(found, how)[: not doubts]
        warnings = {}
        for number, cause, is_of_guess in doubts:
            if self.guessed or not is_of_guess:
                cause += f"; --format {self.format} confirms this reading" * is_of_guess
                warnings[f"{self.source}: {cause}"] = f"{self.source}, line {number}: {cause}"
        is_told = self.guessed and form.described and not self.code
        return Reading(listing, warnings, f"{self.source} was read as {how}" if is_told else None)

    def _unlikely(self, listing: Listing, how: str) -> list[Doubt]:
        """Doubt or refuse a guess that its own graph speaks against."""
        against, is_absurd = objections(listing)
        reasons = "; ".join(against)
        if is_absurd:
            raise self.block[0].error(
                f"as {how} this is hardly a graph ({reasons}). Write an edge a line under the "
                f"header 'source,target', or give --format {self.format} to insist"
            )
        cause = f"this was read as {how}, which is doubtful ({reasons})"
        return [Doubt(self.line, cause, True)] if against else []

    def _unmirrored(self, listing: Listing) -> Listing:
        rule = self.mirrored or listing.if_mirrored
        if rule == "keep" or not listing.is_mirrored():
            return listing
        if rule == "merge":
            return listing.merged()
        if rule == "refuse":
            raise LineError(self.line, _MIRRORED.format(""))
        doubt = Doubt(self.line, _MIRRORED.format(", and each pair was read as two edges"))
        return listing._replace(doubts=[*listing.doubts, doubt])


class Page(NamedTuple):
    """Graphs in graph6, its kin or a binary code, as whole lines that end in line feeds."""

    source: str
    line: int  #: the number of the first
    data: bytes
    mirrored: str | None
    format: str = "graph6"

    def entries(self) -> Iterator[Entry]:
        """An entry for each line that is not blank, a comment or a bare header."""
        if self.format in CODES:
            blocks = page_records(self.line, self.data)
        else:
            blocks = split_codes(lines_of([TextRun(self.line, self.data.decode())]))
        return (Entry(self.source, self.format, block, self.mirrored) for block in blocks)


def singles(parts: Iterable[Page | _T]) -> Iterator[Entry | _T]:
    """With each page taken apart into its graphs."""
    for part in parts:
        yield from part.entries() if isinstance(part, Page) else [part]


@contextlib.contextmanager
def located(source: str, format: str | None) -> Iterator[None]:
    """Turn what is wrong on a line into the public error, which names the file."""
    try:
        yield
    except LineError as error:
        unit = "graph" if format in CODES else "line"
        raise GraphFileError(f"{source}, {unit} {error.number}: {error.cause}") from None
