"""The library's messages in the command's words: ``--max-memory`` for ``max_memory``."""

import re

__all__ = ["with_flags"]

_NAMES = (
    "max_memory|max_work|time_limit|num_reads|annealing_time|chain_strength|edge_penalty"
    "|vertex_penalty|walk_window|(?:method|encoding|protocol|copies|timeout)(?==)"
)
#: A user's text stands in quotes or is part of a path, and stays as it is.
_ARGUMENT = re.compile(
    rf"(?<![\w'\"/\\.-])({_NAMES})(?:='(\w+)'|=\(([\d.]+), ([\d.]+)\)|=|(?![\w'/:]|\.\w|, line))"
)


def with_flags(message: str) -> str:
    """With a flag for each name of an argument, and its value as it is typed."""

    def flag(match: re.Match[str]) -> str:
        name, *values = filter(None, match.groups())
        return " ".join(["--" + name.replace("_", "-"), *values])

    return _ARGUMENT.sub(flag, message)
