"""The command line. This module imports nothing heavy, so that ``--help`` is instant."""

import argparse
import math
from collections.abc import Callable
from fractions import Fraction

from .. import __version__
from ..formats import FORMAT_NAMES

__all__ = ["EXIT_CODES", "build_parser"]

#: By a record's status. A run exits with the last of these that occurred in it.
EXIT_CODES = {"ok": 0, "found": 0, "impossible": 1, "not_found": 3, "error": 2}

_EPILOG = """\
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
_SAMPLERS = ["exact", "anneal", "tabu", "simulated", "qpu", "hybrid"]
_TOPOLOGIES = ["pegasus", "zephyr"]


def build_parser() -> argparse.ArgumentParser:
    """An option's ``dest`` is the name of the library's parameter that it sets."""
    parser = argparse.ArgumentParser(
        "nzflow",
        description="Nowhere-zero flows: exactly, by annealing, or on a D-Wave QPU.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, summary: str, *groups: Callable[[argparse.ArgumentParser], None]
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=_EPILOG,
            formatter_class=parser.formatter_class,
            allow_abbrev=False,
        )
        for add in groups:
            add(sub)
        return sub

    find = command(
        "find",
        "find a nowhere-zero k-flow, or prove that there is none",
        _k,
        _model,
        _time_limit,
        _catalogue,
    )
    _sampler(find, _SAMPLERS)
    _walk(find)
    find.add_argument("--embedding", metavar="FILE", help="use one saved by 'embed --export'")

    prove = command(
        "prove",
        "write a DIMACS formula and a DRAT proof that there is no k-flow",
        _k,
        _time_limit,
        _json,
        _input,
    )
    prove.add_argument(
        "-o",
        "--output",
        metavar="STEM",
        required=True,
        help="write STEM.cnf and STEM.drat; for several graphs, STEM-0.cnf and so on",
    )
    prove.add_argument("--force", action="store_true", help="overwrite existing files")

    sieve = command(
        "filter",
        "pass on the graphs that have a k-flow, as graph6 or sparse6",
        _k,
        _time_limit,
        _workers,
    )
    _input(sieve)
    _output(sieve, "write the graphs to FILE, and how far the run has got to FILE.progress")
    sieve.add_argument("-q", "--quiet", action="store_true", help="show no progress and no counts")
    instead = sieve.add_mutually_exclusive_group()
    _switch(instead, "--without", "pass on those that are proved to have none instead")
    _switch(instead, "--critical", "those that have none, but get one when any edge is contracted")

    number = command(
        "number", "the flow number; with a sampler, an upper bound", _time_limit, _catalogue
    )
    instead = number.add_mutually_exclusive_group()
    _switch(instead, "--circular", "the circular flow number, and a flow that attains it")
    _switch(instead, "--resistance", "the fewest zero edges in a k-flow, and such a flow")
    number.add_argument("-k", type=_whole_k, help="the modulus for --resistance; default: 4")
    number.add_argument(
        "--vertex-penalty", type=_positive, metavar="B", help="of the QUBO that a sampler gets"
    )
    _sampler(number, _SAMPLERS)
    _walk(number)

    count = command(
        "count",
        "count the k-flows, or without -k give the flow polynomial",
        _time_limit,
        _catalogue,
    )
    count.add_argument("-k", type=_whole_k, help="the modulus")
    count.add_argument(
        "--max-memory", type=_positive, metavar="BYTES", help="for each worker; default: 3e9"
    )
    count.add_argument(
        "--max-work",
        type=_positive,
        metavar="UNITS",
        help="refuse a count estimated at more; a core does about 1e9 a second; default: 1e13",
    )

    model = command("model", "the size of the QUBO", _k, _model, _catalogue)
    model.add_argument(
        "--export",
        metavar="FILE",
        help="save the model for dimod.BQM.from_file; as NAME.cnf, the formula of 'prove' instead",
    )

    embed = command(
        "embed",
        "embed the QUBO and report on it, submitting nothing",
        _k,
        _model,
        _chip,
        _walk,
        _timeout,
        _catalogue,
    )
    _switch(embed, "--qpu", "use a real QPU's working graph and ranges")
    embed.add_argument("--export", metavar="FILE", help="save the embedding")

    calibrate = command(
        "calibrate",
        "find flux biases that cancel a chip's bias, and save them with the embedding",
        _k,
        _model,
        _chip,
        _catalogue,
    )
    calibrate.add_argument(
        "--sampler", choices=["simulated", "qpu"], required=True, help="'qpu' spends your Leap time"
    )
    calibrate.add_argument("--embedding", metavar="FILE", help="default: the one of 'find'")
    calibrate.add_argument("--export", metavar="FILE", help="save it here, for 'find --embedding'")
    _switch(calibrate, "--dry-run", "show the submissions and their QPU time, and submit nothing")

    command(
        "compare", "set the flow encodings beside colouring QUBOs", _contest, _timeout, _catalogue
    )
    study = command(
        "study",
        "compare over many graphs, with medians and their growth; tunes on some of each size",
        _contest,
        _timeout,
        _catalogue,
    )
    study.add_argument(
        "--tuning-graphs", type=_integer(0), metavar="N", help="of each size; default: 2"
    )
    study.add_argument("--plot", metavar="FILE", help="draw the medians, as .pdf, .png or .svg")

    paper = command(
        "paper",
        "compute the paper's tables beside its printed values; exit 1 on a difference",
        _json,
    )
    paper.add_argument("tables", nargs="*", metavar="TABLE", help="default: all")
    return parser


def _contest(parser: argparse.ArgumentParser) -> None:
    """What is compared, and how."""
    parser.add_argument("-k", type=_whole_k, default=5, help="the modulus; default: 5")
    _sampler(parser, _SAMPLERS[1:])
    parser.add_argument(
        "--encoding",
        dest="encodings",
        action="append",
        metavar="NAME",
        help="of the flow; may be repeated; default: all",
    )
    parser.add_argument(
        "--coloring",
        dest="colorings",
        action="append",
        metavar="NAME",
        help="vertex_color_qubo, one_hot or domain_wall; may be repeated; default: all, but for "
        "'compare' on a chip or at D-Wave only the first",
    )
    parser.add_argument(
        "--target",
        dest="targets",
        action="append",
        choices=_TOPOLOGIES,
        help="count qubits on it; may be repeated",
    )
    tuning = parser.add_mutually_exclusive_group()
    tuning.add_argument(
        "--no-tune", dest="tune", action="store_false", default=None, help="use default schedules"
    )
    tuning.add_argument(
        "--tuning-time", type=_positive, metavar="SECONDS", help="for each model; default: 3"
    )
    _walk(parser)


def _k(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-k", type=_ratio, default=5, help="an integer, or a fraction such as 9/2; default: 5"
    )


def _json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON lines rather than a table")


def _switch(parser: argparse._ActionsContainer, flag: str, meaning: str) -> None:
    """A flag that is None unless it is given, and so is left out of a results file's options."""
    parser.add_argument(flag, action="store_true", default=None, help=meaning)


def _model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding",
        metavar="NAME",
        help="auto (the default), modular, signed, domain_wall, staircase, klein, gaussian, tree, "
        "support, or a rewriting such as series+signed or split+gaussian",
    )
    parser.add_argument("--edge-penalty", type=_positive, metavar="A", help="default: 1")
    parser.add_argument("--vertex-penalty", type=_positive, metavar="B", help="default: 1")


def _time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=_positive, metavar="SECONDS", help="for each graph")


def _timeout(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout", type=_positive, metavar="SECONDS", help="for each embedding; default: 60"
    )


def _chip(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--num-reads", type=_integer(1), metavar="N")
    parser.add_argument("--seed", type=_integer(0), metavar="N", help="makes the run repeatable")
    group = parser.add_argument_group("on a chip")
    group.add_argument(
        "--topology", choices=_TOPOLOGIES, help="default: zephyr, or for a real QPU any"
    )
    group.add_argument(
        "--solver",
        metavar="NAME",
        help="one of D-Wave's; default: the one that you have configured, else the largest",
    )
    group.add_argument(
        "--method",
        choices=["routed", "chains"],
        help="gadgets joined by wires, or minorminer's chains; default: the better for the model, "
        "or for 'compare' both",
    )
    group.add_argument(
        "--copies", type=_copies, metavar="N|fill", help="how many to put side by side on the chip"
    )
    group.add_argument("--annealing-time", type=_positive, metavar="MICROSECONDS")
    group.add_argument("--chain-strength", type=_positive, metavar="J", help="implies chains")


def _walk(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("walking on a chip")
    group.add_argument(
        "--protocol",
        choices=["auto", "forward", "walk"],
        help="independent reads, or reads that each go on from the last; default: auto, which "
        "walks unless forward reads are cheap and sure",
    )
    group.add_argument(
        "--walk-window",
        type=_positive,
        nargs=2,
        metavar=("S0", "S1"),
        help="the values of s that each read crosses; implies a walk",
    )
    group.add_argument(
        "--schedule",
        metavar="FILE",
        help="D-Wave's table of A(s) and B(s) as CSV, for a solver that is not built in",
    )
    group.add_argument("--millikelvin", type=_positive, metavar="T", help="its qubit temperature")


def _sampler(parser: argparse.ArgumentParser, names: list[str]) -> None:
    parser.add_argument(
        "--sampler",
        choices=names,
        default=names[0],
        help="default: %(default)s. 'simulated' is a classical stand-in for a QPU; "
        "'qpu' and 'hybrid' spend your Leap time",
    )
    parser.add_argument("--label", metavar="TEXT", help="for Leap's dashboard; default: what it is")
    parser.add_argument(
        "--save-samples", metavar="FOLDER", help="keep each run's samples, for FlowSamples.load"
    )
    _chip(parser)


def _input(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument("graphs", nargs="*", metavar="GRAPH", help="see below; default: -")
    group.add_argument(
        "--format", help=f"one of {', '.join(FORMAT_NAMES)}; default: told from the content"
    )
    group.add_argument(
        "--mirrored",
        choices=["merge", "keep"],
        help="for a file in any format that lists every edge both ways round: merge each pair "
        "into one edge, or keep it as two",
    )


def _workers(parser: argparse.ArgumentParser) -> None:
    workers = parser.add_argument_group("workers").add_mutually_exclusive_group()
    workers.add_argument(
        "-j", "--jobs", type=_integer(1, 1024), default=1, metavar="N", help="local processes"
    )
    workers.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")


def _catalogue(parser: argparse.ArgumentParser) -> None:
    """What every command that makes records takes."""
    _json(parser)
    _input(parser)
    _workers(parser)
    _output(parser, "write the records to FILE as JSON Lines")


def _output(parser: argparse.ArgumentParser, meaning: str) -> None:
    group = parser.add_argument_group("output file")
    group.add_argument("-o", "--output", metavar="FILE", help=meaning)
    existing = group.add_mutually_exclusive_group()
    existing.add_argument("--resume", action="store_true", help="finish the run that wrote FILE")
    existing.add_argument("--force", action="store_true", help="overwrite an existing file")


def _integer(minimum: int, maximum: float = math.inf) -> Callable[[str], int]:
    def integer(text: str) -> int:
        if not minimum <= int(text) <= maximum:
            bound = f"at least {minimum}" if int(text) < minimum else f"at most {maximum}"
            raise argparse.ArgumentTypeError(f"must be {bound}, not {text}")
        return int(text)

    return integer


def _copies(text: str) -> int | str:
    if text != "fill" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a number or 'fill', not {text!r}")
    return text if text == "fill" else _integer(1)(text)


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


def _whole_k(text: str) -> int:
    if isinstance(k := _ratio(text), Fraction):
        raise argparse.ArgumentTypeError(
            f"must be an integer, not {k}: this command is not for circular flows"
        )
    return k


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a positive number, not {text!r}")
