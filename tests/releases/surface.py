"""Print the public names, parameters and flags of the release that is imported, as JSON.

At each release, save that beside this file: ``python tests/releases/surface.py > VERSION.json``.
"""

import contextlib
import inspect
import io
import json
import re

import dwave_nzflow as nzf
from dwave_nzflow.cli import main


def parameters(function):
    """Each as it is written, without its annotation. "*" stands before the keyword-only ones."""
    written = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in written:
            written.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        written.append(stars + each.name + ("" if each.default is each.empty else "="))
    return written


def members(cls):
    """The methods and properties that the reference shows, with the parameters of the methods."""
    bases = [base for base in cls.__mro__ if base.__module__.startswith("dwave_nzflow")]
    found = {}
    for name in sorted({name for base in bases for name in vars(base) if name[0] != "_"}):
        member = getattr(cls, name)
        if ":meta private:" not in (inspect.getdoc(member) or ""):
            if inspect.isroutine(member):
                found[name] = parameters(member)
            elif isinstance(member, property):
                found[name] = None
    return found


def attributes(cls):
    """The names under "Attributes" in a class's docstring."""
    section = re.search(r"^Attributes\n-+\n(.*?)(?=^\w+\n--|\Z)", inspect.getdoc(cls), re.S | re.M)
    lines = re.findall(r"^(\w+(?:, \w+)*)(?: :|$)", section[1], re.M) if section else []
    return sorted(name for line in lines for name in line.split(", "))


def help_of(*words):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*words, "--help"])
    return text.getvalue()


def surface():
    names = {}
    for name in sorted(nzf.__all__):
        member = getattr(nzf, name)
        is_class = inspect.isclass(member)
        names[name] = {"parameters": parameters(member.__init__ if is_class else member)}
        if is_class:
            names[name] |= {"members": members(member), "attributes": attributes(member)}
    verbs = re.findall(r"^    (\w+)\b", help_of().partition("options:")[0], re.M)
    lines = {verb: re.findall(r"^  (-.*?)(?:  |$)", help_of(verb), re.M) for verb in verbs}
    flags = {verb: sorted(re.findall(r"(?<!\S)-[\w-]+", " ".join(lines[verb]))) for verb in verbs}
    return {"names": names, "flags": flags}


if __name__ == "__main__":
    print(json.dumps(surface()))
