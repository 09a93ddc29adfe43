"""Options as the user would type them, and as a plan stores them."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from dominance.base.exact import is_number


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


def as_json(value: Any) -> Any:
    """Return the value of an option that was accepted, in the types of JSON.

    >>> as_json({"S": (1, 2.5)})
    {'S': [1, 2.5]}
    """
    if value is None or isinstance(value, bool):
        return value
    if is_number(value) and math.isfinite(value):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    return list(map(as_json, value)) if is_list else str(value)
