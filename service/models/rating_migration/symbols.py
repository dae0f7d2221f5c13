"""Places the long-term rating symbols of S&P, Moody's, Fitch and DBRS on a scale."""

import re
from collections.abc import Sequence

LETTERS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D")
NOTCHES = (
    "AAA",
    *(letter + notch for letter in LETTERS[1:-1] for notch in ("+", "", "-")),
    *("CC", "C", "D"),
)
SCALES = {"letter": LETTERS, "notch": NOTCHES}
NOT_RATED = "NR"

# R is under a regulator's supervision, which S&P counts as a default.
_DEFAULTS = {"D", "DD", "DDD", "SD", "RD", "LD", "R", "DEF", "DEFAULT", "DEFAULTED", "INDEFAULT"}
_DEFAULTS |= {"SELECTIVEDEFAULT", "RESTRICTEDDEFAULT"}
_WITHDRAWALS = {NOT_RATED, "N.R.", "WR", "WD", "WITHDRAWN", "NOTRATED", "UNRATED", "DISCONTINUED"}
_WITHDRAWALS |= {"PIF", "PAIDINFULL"}
_MOODYS_LETTERS = {"BAA": "BBB", "BA": "BB", "CAA": "CCC", "CA": "CC"}
_NOTCH_SIGNS = {"1": "+", "2": "", "3": "-", "(HIGH)": "+", "(LOW)": "-", "H": "+", "L": "-"}
# Provisional, unsolicited, structured, public-information and expected ratings, and watches.
_MARKS = re.compile(r"^\(P\)|(?:U|\(?SF\)?|PI|\(EXP\)){0,2}(?:/?\*[+-]?)?$")
# What may follow a long-term rating: Moody's `-PD`, an outlook or a watch, and a short-term rating.
_TRAILERS = re.compile(
    r"(?<=.)(?:-PD)?"
    r"(?:[/(,;]?(?:OUTLOOK|(?:CREDIT)?WATCH|CW)?"
    r"(?:STABLE|STA|POS(?:ITIVE)?|NEG(?:ATIVE)?|DEV(?:ELOPING)?|EVOLVING|RW[NPE]|NM|--)"
    r"(?:OUTLOOK|WATCH)?\)?(?:/[BCD])?)?"
    r"(?:/(?:A-[123]\+?|P-[123]|F[123]\+?|NP|NR|--))?$"
)
_SYMBOL = re.compile(r"(AAA|AA|A|BBB|BAA|BB|BA|B|CCC|CAA|CC|CA|C)([+\-123HL]|\(HIGH\)|\(LOW\))?")
_MAX_LENGTH = 200


def fold(symbol: str) -> str:
    """A symbol without its letter case and spaces, and with a plain minus sign."""
    return "".join(symbol[:_MAX_LENGTH].upper().split()).replace("−", "-").replace("–", "-")


def _standard(symbol: str) -> str | None:
    """A folded symbol without marks, as one of `NOTCHES` or `NOT_RATED`."""
    if symbol in _DEFAULTS:
        return "D"
    if symbol in _WITHDRAWALS:
        return NOT_RATED
    if (match := _SYMBOL.fullmatch(symbol)) is None:
        return None
    letter = _MOODYS_LETTERS.get(match[1], match[1])
    # Moody's B1 is B+, but a BB1 or a Baa+ is no agency's.
    if match[2] and match[1] not in ("AA", "A", "B") and match[2].isdigit() == (letter == match[1]):
        return None
    if letter in ("CC", "C"):
        return letter
    notched = letter + _NOTCH_SIGNS.get(match[2], match[2] or "")
    return notched if notched in NOTCHES else None


class Scale:
    """Ratings from the best to default. Their places count from 0."""

    def __init__(self, ratings: Sequence[str]) -> None:
        self.ratings = list(ratings)
        self.default = len(ratings) - 1
        self.withdrawn = len(ratings)
        self._own = {fold(rating): place for place, rating in enumerate(ratings)}
        # A bucket such as CCC/C goes by its first symbol.
        self._standard = {_standard(own.split("/")[0]): place for own, place in self._own.items()}

    def place(self, symbol: str) -> int | None:
        """The place of a symbol, or None for one that is unknown.

        The scale's own spellings come first. Failing those, a notch that the scale lacks goes to
        its letter, and CC and C go to CCC.
        """
        folded = fold(symbol)
        bare = _MARKS.sub("", folded)
        if (own := self._own.get(folded, self._own.get(bare))) is not None:
            return own
        bare = _MARKS.sub("", _TRAILERS.sub("", bare, count=1))
        if bare in self._own:
            return self._own[bare]
        if "/" in bare:
            return self._place_of_pair(*bare.split("/", 1))
        standard = _standard(bare)
        if standard is None:
            return None
        if standard in ("D", NOT_RATED):
            return self.default if standard == "D" else self.withdrawn
        coarser = [standard, standard.rstrip("+-")]
        if standard in ("CC", "C"):
            coarser += ["CC", "CCC-", "CCC"]
        return next((self._standard[each] for each in coarser if each in self._standard), None)

    def _place_of_pair(self, first: str, second: str) -> int | None:
        """A bucket such as CCC/C goes by its first symbol, and two spellings must agree."""
        if second == "LD":
            return self.default
        place = self.place(first)
        if _standard(first) in ("CCC", "CC") and _standard(second) in ("CC", "C"):
            return place
        return place if place == self.place(second) else None
