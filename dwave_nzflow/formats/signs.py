"""The one table of what can speak for or against a reading of a file."""

from typing import NamedTuple

__all__ = ["EVEN_ROWS", "GUESS", "SIGNS"]

#: The sign of a reading that almost any text has. It is taken only if its format is asked for.
GUESS = "a guess"
EVEN_ROWS = "the rows could be edges, or those of a matrix"


class Sign(NamedTuple):
    points: int = 0  #: against a reading, where `ranking.py` compares it with others
    most: int = 1  #: how many times they count in a file
    doubt: int = 0  #: against it, where `evidence.py` judges it alone
    enough: int = 0  #: for a check, how many times no misreading would pass it


SIGNS = {
    # The layout, beside a plain edge list
    "several edge lists": Sign(4),
    "rows of a node and its neighbours": Sign(3),
    "rows of neighbours alone": Sign(6),
    "a matrix": Sign(3),
    "a rare format": Sign(6),
    "a graph that is damaged": Sign(8, 3),
    GUESS: Sign(30, 3),
    # Checks that held
    "a declared shape": Sign(enough=1),
    "an edge listed at both ends": Sign(-2, 14, enough=3),
    "a row for every node": Sign(-1, 8),
    "a diagonal of zeros": Sign(-3, 2),
    "entries that are all bits": Sign(-5),
    "an index under its heading": Sign(-2),
    "labels that agree": Sign(-6, 2, enough=1),
    "a size that is right": Sign(-3, 6, enough=2),
    "a header that names the ends": Sign(-6),
    "a mark of the format": Sign(-10, 3),
    "double dashes": Sign(-10),
    # What was passed over, or assumed. A user is told the words of any sign that has a doubt.
    "a heading that could be an edge": Sign(3, 3),
    "a heading like an edge": Sign(9, 3),
    "a heading with a number": Sign(8, 3),
    "a header of numbers": Sign(7),
    "a line of zeros at the end": Sign(4),
    "an index with no heading": Sign(4),
    "whole weights": Sign(1),
    "a second weight": Sign(4, 2),
    "weights on some rows only": Sign(5),
    "a second choice of ends": Sign(4),
    "single dashes": Sign(1),
    "edges that point both up and down": Sign(6, doubt=2),
    "entries spelt in two ways": Sign(12),
    # What is odd about an edge list
    "an end that never varies": Sign(7, 2),
    "an end headed as an index": Sign(10),
    "every edge both ways round": Sign(1),
    "rows that are a symmetric matrix": Sign(5),
    "a first row out of order": Sign(5),
    "a block that repeats edges of another": Sign(4, 4),
    # What is odd about a graph, for those who study flows
    "a leaf": Sign(3, 3),
    "an edge apart from all others": Sign(3),
    "an isolated vertex": Sign(2, 3),
    "a loop": Sign(3, 3),
    "parallel edges": Sign(2),
    "unequal degrees": Sign(1),
    "a gap in the numbers": Sign(2),
    "words among numbers": Sign(6, 2),
    # What only a parser can tell against its own reading
    "values were passed over": Sign(doubt=2),
    "there are hardly any rows": Sign(doubt=2),
    "the tuples stand in no list, and could be nodes": Sign(doubt=4),
    "the rows were cut off where a matrix would end": Sign(doubt=4),
    "the header has more columns than the rows": Sign(doubt=4),
    "many lines were passed over as titles": Sign(doubt=4),
    "the labels of the rows hold names of nodes": Sign(doubt=4),
    EVEN_ROWS: Sign(doubt=4),
}
