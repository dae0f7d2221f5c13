"""Suggestions for a misspelt word."""

from collections.abc import Iterable
from difflib import get_close_matches

_LONGEST_WORD = 100
_MOST_CHOICES = 2_000


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that starts with a space, to end a message with; or "" if no choice is close."""
    folded = {choice.casefold(): choice for choice in choices if len(choice) <= _LONGEST_WORD}
    near = get_close_matches(word[:_LONGEST_WORD].casefold(), [*folded][:_MOST_CHOICES], 1, 0.7)
    return f" Did you mean {folded[near[0]]!r}?" if near else ""
