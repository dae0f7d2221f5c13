"""How a command gives up."""

import re


class CommandError(Exception):
    """Ends the command with one line, which names the cause and the cure."""


def one_line(text: str) -> str:
    """Text that may quote a user's file, with nothing in it that a terminal would act on."""
    return "".join(char if char.isprintable() else "\ufffd" for char in re.sub(r"\s", " ", text))
