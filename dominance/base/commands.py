"""Options as the user would type them, for messages that offer a command."""

import re
from collections.abc import Mapping
from typing import Any


def flags(options: Mapping[str, Any]) -> str:
    """Spell keyword arguments of `read` as on the command line.

    >>> print(flags({"duration": "Job Size", "where": ["Owner=Kim"], "skip_invalid": True}))
    --duration "Job Size" --where Owner=Kim --skip-invalid
    """
    words = []
    for key, value in options.items():
        flag = f"--{key.replace('_', '-')}"
        if value is None or value is False:
            continue
        if value is True:
            words.append(flag)
            continue
        for item in map(str, value if isinstance(value, list | tuple) else [value]):
            # After a space, a value that begins with a dash would pass for an option.
            words.append(f"{flag}{'=' if item.startswith('-') else ' '}{quoted(item)}")
    return " ".join(words)


def quoted(word: str) -> str:
    """Quote a word so that a shell passes it on as it is, in double quotes if those will do."""
    if re.fullmatch(r"[\w%+,./:=@-]+", word):
        return word
    if re.search(r'["$`\\]|!(?!=)', word):
        return "'" + word.replace("'", "'\\''") + "'"
    return f'"{word}"'
