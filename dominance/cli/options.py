"""Options are declared in tables, which lead from a usage such as "-o --output OUT" to its help."""

import re
from argparse import BooleanOptionalAction, _ActionsContainer
from decimal import Decimal
from typing import Any

PLAIN_NUMBER = r"\s*(\d{1,40}(\.\d{0,40})?|\.\d{1,40})\s*"


def number(text: str) -> Decimal:
    """Read a plain decimal, exactly."""
    if not re.fullmatch(PLAIN_NUMBER, text):
        raise ValueError(text)
    return Decimal(text)


def number_or_none(text: str) -> Decimal | str:
    """Let through the word with which a plan clears an earlier one's option."""
    return text if text == "none" else number(text)


#: The placeholders whose values are numbers. One that ends in "..." takes several words, as text.
_TYPES: dict[str, Any] = {"N": int, "FRACTION": number, "NUMBER": number_or_none}
_TYPES |= dict.fromkeys(["FACTOR", "PERCENT", "SECONDS"], float)
_REPEATED = {"where", "done", "narrow", "revise", "holidays", "away", "assign", "drop", "move_due"}
_NEGATABLE = {"skip_invalid", "all_rows"}
_DEFAULTS = {"effort": 1, "seed": 0}


def add_options(group: _ActionsContainer, options: dict[str, str], **defaults: object) -> None:
    """Add a table's options. One without a placeholder is a switch.

    The placeholder chooses the value's type, so renaming it can change how the value is read.
    """
    for usage, words in options.items():
        flags = [word for word in usage.split() if word.startswith("-")]
        key, placeholder = flags[-1].removeprefix("--").replace("-", "_"), usage.split()[-1]
        settings: dict[str, Any] = {"metavar": placeholder, "type": _TYPES.get(placeholder)}
        if placeholder in flags:
            settings = {"action": BooleanOptionalAction if key in _NEGATABLE else "store_true"}
        elif placeholder.endswith("..."):
            settings = {"metavar": placeholder.removesuffix("..."), "nargs": "+"}
        elif key in _REPEATED:
            settings["action"], words = "append", f"{words} (may be repeated)"
        elif (default := (_DEFAULTS | defaults).get(key)) is not None:
            settings["default"], words = default, f"{words} (default: {default})"
        group.add_argument(*flags, help=words.replace("%", "%%"), **settings)
