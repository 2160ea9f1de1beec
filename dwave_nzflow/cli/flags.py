"""The flags that verbs share. Each is named as the library's parameter that it sets."""

import argparse
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from ..formats import FORMAT_NAMES

#: It adds itself to a parser, or to a group in one.
Flag: TypeAlias = Callable[[Any], object]

EPILOG = """\
A GRAPH is a file, - for standard input, a graph6 or sparse6 string, or a name:
petersen, tietze, blanusa:N (1 or 2), double_star, flower:N, goldberg:N,
heawood, dodecahedron, cube, theta:N, prism:N, cycle:N, wheel:N, complete:N,
bipartite:M,N, gp:N,STEP, cubic:N,SEED. With no GRAPH, a pipe is read.

exit codes: 0 found, 1 proved impossible, 2 bad input, 3 not found (no proof).
A filter that has decided every graph exits with 0. 'prove' exits with 0 if it
wrote the proof, and with 1 if there is a flow.

examples:
  nzflow find petersen -k 5 --sampler anneal
  geng -C -d3 -D3 18 | nzflow filter -k 4 --without | nzflow number --circular
"""
TOPOLOGIES = ["pegasus", "zephyr"]


def flag(usage: str, help: str | None = None, type: Any = str, **settings: Any) -> Flag:
    """From its usage, such as "-j --jobs N". One that takes no value is None unless it is given."""
    names = [word for word in usage.split() if word[0] == "-"] or usage.split()[:1]
    if values := usage.split()[len(names) :]:
        settings |= {"type": type, "metavar": tuple(values) if values[1:] else values[0]}
    elif "choices" not in settings:
        settings = {"action": "store_true", "default": None, **settings}
    return lambda parser: parser.add_argument(*names, help=help, **settings)


def group(title: str, *flags: Flag) -> Flag:
    """Flags under a heading."""
    return lambda parser: _add(flags, parser.add_argument_group(title))


def either(*flags: Flag) -> Flag:
    """Flags that exclude each other."""
    return lambda parser: _add(flags, parser.add_mutually_exclusive_group())


def _add(flags: tuple[Flag, ...], group: Any) -> None:
    for add in flags:
        add(group)


def integer(minimum: int, maximum: float = math.inf) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not minimum <= int(text) <= maximum:
            bound = f"at least {minimum}" if int(text) < minimum else f"at most {maximum}"
            raise argparse.ArgumentTypeError(f"must be {bound}, not {text}")
        return int(text)

    number.__name__ = "integer"  # for argparse's message
    return number


def _copies(text: str) -> int | str:
    if text != "fill" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a number or 'fill', not {text!r}")
    return text if text == "fill" else integer(1)(text)


def _ratio(text: str) -> int | Fraction:
    numerator, slash, denominator = text.partition("/")
    try:
        k = Fraction(int(numerator), int(denominator) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(
            f"must be an integer or a fraction, not {text!r}; {_exact_spelling(text)}"
        ) from None
    if k < 2:
        raise argparse.ArgumentTypeError(f"must be at least 2, not {text}")
    return k.numerator if k.denominator == 1 else k


def _exact_spelling(text: str) -> str:
    """What to write in place of a decimal."""
    try:
        return f"use {Fraction(float(text.replace(',', '.'))).limit_denominator(100)}"
    except (ValueError, OverflowError):
        return "write it as 5 or 9/2"


def whole_k(text: str) -> int:
    if isinstance(k := _ratio(text), Fraction):
        raise argparse.ArgumentTypeError(
            f"must be an integer, not {k}: this command is not for circular flows"
        )
    return k


def positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a positive number, not {text!r}")


def output(meaning: str) -> Flag:
    """The file that a run writes."""
    resume = flag("--resume", "finish the run that wrote FILE")
    return group("output file", flag("-o --output FILE", meaning), either(resume, FORCE))


def sampler(*names: str) -> list[Flag]:
    """The first is the default."""
    meaning = (
        "default: %(default)s. 'simulated' is a classical stand-in for a QPU; 'qpu' and 'hybrid' "
        "spend your Leap time"
    )
    choices = [*names, "anneal", "tabu", "simulated", "qpu", "hybrid"]
    return [
        flag("--sampler", meaning, choices=choices, default=choices[0]),
        flag("--label TEXT", "for Leap's dashboard; default: what it is"),
        flag("--save-samples FOLDER", "keep each run's samples, for FlowSamples.load"),
        *CHIP,
        WALK,
    ]


K = flag("-k K", "an integer, or a fraction such as 9/2; default: 5", _ratio, default=5)
JSON = flag("--json", "print JSON lines rather than a table")
FORCE = flag("--force", "overwrite existing files")
TIME_LIMIT = flag("--time-limit SECONDS", "for each graph", positive)
TIMEOUT = flag("--timeout SECONDS", "for each embedding; default: 60", positive)
_ENCODINGS = "modular, signed, domain_wall, staircase, klein, gaussian, tree, faces, support"
MODEL = [
    flag("--encoding NAME", f"auto (the default), {_ENCODINGS}, or such as pieces+klein"),
    flag("--edge-penalty A", "default: 1", positive),
    flag("--vertex-penalty B", "default: 1", positive),
]
CHIP = [
    flag("--num-reads N", type=integer(1)),
    flag("--seed N", "makes the run repeatable", integer(0)),
    group(
        "on a chip",
        flag("--topology", "default: zephyr, or for a real QPU any", choices=TOPOLOGIES),
        flag("--solver NAME", "one of D-Wave's; default: the one you configured, else the largest"),
        flag(
            "--method",
            "gadgets joined by wires, or minorminer's chains; default: the better; both to compare",
            choices=["routed", "chains"],
        ),
        flag("--copies N|fill", "how many to put side by side on the chip", _copies),
        flag("--annealing-time MICROSECONDS", type=positive),
        flag("--chain-strength J", "implies chains", positive),
    ),
]
WALK = group(
    "walking on a chip",
    flag(
        "--protocol",
        "independent reads, or reverse anneals that each go on from the last; default: auto, which "
        "walks unless forward reads are cheap and reliable",
        choices=["auto", "forward", "walk"],
    ),
    flag("--walk-window S0 S1", "the s that each read crosses; implies a walk", positive, nargs=2),
    flag(
        "--schedule FILE",
        "D-Wave's workbook of A(s) and B(s), or its CSV, for a solver that is not built in",
    ),
    flag("--millikelvin T", "its qubit temperature", positive),
)
INPUT = group(
    "input",
    flag("graphs GRAPH", "see below; default: -", nargs="*"),
    flag("--format FORMAT", f"one of {', '.join(FORMAT_NAMES)}; default: told from the content"),
    flag(
        "--mirrored",
        "for a file that lists every edge both ways round: whether each pair is one edge, or two",
        choices=["merge", "keep"],
    ),
)
_JOBS = flag("-j --jobs N", "local processes", integer(1, 1024), default=1)
WORKERS = group("workers", either(_JOBS, flag("--scheduler ADDRESS", "run on a Dask cluster")))
#: What every verb takes that makes a record for each graph.
RECORDS = [JSON, INPUT, WORKERS, output("write the records to FILE as JSON Lines")]
