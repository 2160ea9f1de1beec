"""Tell a file's format from its content, by trying every one before any graph is handed on."""

import copy
from collections import defaultdict
from collections.abc import Iterator
from typing import NoReturn

from .base import LONG, Doubt, Format, content, holds, uncollected
from .codes.binary import CODES
from .evidence import is_checked
from .foreign import binary_cause, refuse_foreign, refuse_nauty_text
from .ranking import Candidate, choose, points
from .registry import TEXT_FORMATS, text_format
from .signs import GUESS
from .stream import StreamError, rewindable
from .tables.cells import one_sheet
from .tables.lists import may_list_neighbours
from .text import LimitError, Line, LineError, TextRun, lines_of

__all__ = ["try_codes", "try_texts"]

#: So many lines show the marks of a format, and so many graphs can settle a catalogue.
_SAMPLE = 20
#: A catalogue is settled by those graphs if it has no more points than this.
_SETTLED = -14
#: Any other is ranked on so many edges.
_MOST_EDGES = 30_000
#: An edge list with so many points gives way to the error of a format that the file resembles.
_STRAINED = 8
#: A guess with fewer points is mentioned in an error.
_WORTH_A_HINT = 36
#: Past so many lines, comments are left out of the sample.
_COMMENTS = 1000
#: Random bytes are unlikely to list this many edges correctly.
_TELLING_EDGES = 6


def try_codes(head: bytes, chunks: Iterator[bytes]) -> str:
    """The binary code whose first records are valid. `chunks` is `rewindable`, and is kept."""
    for name, code in CODES.items():
        edges = 0
        try:
            for block in code.split(copy.copy(chunks)):
                if not isinstance(block, list):
                    break
                if (edges := edges + len(code.parse(block)[0].edges)) >= _TELLING_EDGES:
                    break
        except LineError:
            continue
        return name
    raise StreamError(binary_cause(head))


@uncollected()
def try_texts(runs: Iterator[TextRun]) -> tuple[Candidate, list[Doubt]]:
    """The format of a text file, and any graphs read so far. `runs` is `rewindable`, and is kept.

    If none fits, it is the first that the file resembles, whose parser will say what is wrong.
    """
    sample = _sample(lines_of(copy.copy(runs)))
    forms = {name: text_format(name) for name in TEXT_FORMATS}
    if name := next((name for name, form in forms.items() if holds(form.is_signed, sample)), None):
        return Candidate(name), []
    refuse_foreign(sample)

    candidates: list[Candidate] = []
    guesses: list[Candidate] = []
    errors: dict[str, list[LineError]] = defaultdict(list)
    names = [name for name, form in forms.items() if form.described and holds(form.admits, sample)]
    for name, blocks in _splits(names, runs):
        found, is_settled = _try(name, forms[name], blocks, errors[name])
        if is_settled:
            return Candidate(name), []
        for candidate in found:
            is_guess = any(graph.signs.get(GUESS) for graph in candidate.graphs)
            (guesses if is_guess else candidates).append(candidate)
        if found and all(map(_needs_no_rival, found)):
            break
    failed = (name for name in forms if all(c.format != name for c in candidates))
    meant = next((name for name in failed if holds(forms[name].resembles, sample)), None)
    if not candidates:
        refuse_nauty_text(sample)
    if meant and all("edgelist" in c.format and points(c) >= _STRAINED for c in candidates):
        return Candidate(meant), []
    return choose(candidates or _unreadable(errors, guesses), next(content(sample)).number)


def _splits(
    names: list[str], runs: Iterator[TextRun]
) -> Iterator[tuple[str, Iterator[list[Line]]]]:
    """Each format and its blocks. Tables share their cells, and a long one's end orders them."""
    sheets = rewindable(one_sheet(lines_of(copy.copy(runs))))
    while names:
        if names[0] == "edgelist" and holds(may_list_neighbours, copy.copy(sheets)):
            names.sort(key=lambda name: name.startswith("edgelist"))
        form = text_format(name := names.pop(0))
        is_table = form.split is one_sheet
        yield name, copy.copy(sheets) if is_table else form.split(form.lines(copy.copy(runs)))


def _needs_no_rival(candidate: Candidate) -> bool:
    """A long graph that has passed a check, or a long edge list that no other table could be."""
    block, graph = candidate.block, candidate.graphs[0]
    if not block or len(graph.edges) <= LONG or graph.signs.get(GUESS):
        return False
    if len(graph.edges) == len(graph.nodes) and graph.signs.get("a size that is right"):
        return False  # a cycle's rows may be its edges, or each vertex's two neighbours
    if candidate.format != "edgelist":
        return is_checked(graph) and not graph.doubts
    body = block[_SAMPLE:]
    is_unbroken = len(body) > LONG // 2 and body[-1].number - body[0].number < len(body)
    return is_unbroken and "--" not in body[0].text


def _unreadable(errors: dict[str, list[LineError]], guesses: list[Candidate]) -> NoReturn:
    """Say that its rows are too many, or why it is no edge list; and what a user could ask for."""
    limits = [e for e in errors["edgelist"] + errors["nx_adjlist"] if isinstance(e, LimitError)]
    error = [*limits, *errors["edgelist"], LineError(1, "no graph was found")][0]
    likely = [guess for guess in guesses if points(guess) < _WORTH_A_HINT]
    hints = [f"; if it is {c.described}, give --format {c.format}" for c in likely[:1]]
    raise LineError(error.number, "".join([error.cause, *hints]))


def _try(
    name: str, form: Format, blocks: Iterator[list[Line]], damage: list[LineError]
) -> tuple[list[Candidate], bool]:
    """Each reading of one graph, or the best of each of several; and whether that settles it.

    Each error is added to `damage`.
    """
    described = form.described or name
    graphs: list[list[Candidate]] = []
    edges = 0

    def catalogue() -> Candidate:
        best = [min(readings, key=points) if readings[1:] else readings[0] for readings in graphs]
        return Candidate(name, described, [reading.graphs[0] for reading in best], len(damage))

    try:
        for block in blocks:
            try:
                found, lines = form.parse(block), [*block]  # which lets go of a table's cells
                graphs.append([Candidate(name, described, [x], block=lines) for x in found])
            except LineError as error:
                damage.append(error.with_traceback(None))  # whose frames hold the whole table
            if len(damage) > len(graphs) + 1:
                return [], False
            if len(graphs) == _SAMPLE and points(catalogue()) <= _SETTLED:
                return [], True
            if graphs[1:] and (edges := edges + len(graphs[-1][0].graphs[0].edges)) > _MOST_EDGES:
                break
    except LineError as error:
        damage.append(error)
    if len(graphs) == 1 and not damage:
        return graphs[0], False
    # Damage is forgiven only in a catalogue whose sound graphs leave no doubt of the format.
    is_likely = bool(graphs) and (not damage or points(catalogue()._replace(damaged=0)) <= _SETTLED)
    return [catalogue()] * is_likely, False


def _sample(lines: Iterator[Line]) -> list[Line]:
    """Some lines that are no format's comments, or a megabyte of them, and those in between."""
    sample: list[Line] = []
    telling = size = 0
    for line in lines:
        if len(sample) < _COMMENTS or not line.is_comment:
            sample.append(line)
        telling += not (line.is_comment or line.text.split(maxsplit=1)[0] in ("c", "{"))
        size += len(line.text)
        if telling == _SAMPLE or (size > 10**6 and telling > 2) or len(sample) == 10**5:
            break
    return sample
