"""What a header's words say: of dates, of names, and of a scale or a currency of money."""

import re
from collections.abc import Sequence
from functools import lru_cache

from service.schemas.data import NAME

_WORD, _HUMP = re.compile(r"[^\W_]+"), re.compile("(?<=[a-z])(?=[A-Z])")
_NAME_WORDS = frozenset((NAME.name, *NAME.synonyms))
# Words that may follow a name in a header and say only how it is measured.
MEASURES = re.compile(
    r"(?: (?:in|bps?|basis points?|pct|percent|per cent|decimal|years?|usd|eur|gbp|chf|jpy"
    r"|m|mm|mn|bn|k|millions?|billions?|thousands?))+$"
)
DATE_WORDS = re.compile(
    r"\b(?:dates?|datum|fecha|as of|(?:quarter|month|period) end)\b|date$"
    r"|^(?:time|timestamp|datetime|asof|day|month|quarter|period|dt|data)$"
)
# In the order that they are sought, since `thousand millions` has a smaller scale's words.
_SCALE_WORDS = {
    1e12: "tn|trn|trillions?|万亿|兆|조",
    1e9: "bn|bln|bil|billions?|mrd|mld|mds?|milliarden?|milliards?|miliardi|miljard|bilhões"
    "|miles de millones|thousand millions?|млрд|十亿|十億|십억",
    1e8: "亿|億|억",
    1e7: "crores?|千万",
    1e6: "m|mm|mn|mln|mio|mill|millions?|millionen|millones|milioni|miljoen|milhões|млн|000 000s?"
    "|百万|百萬|백만",
    1e5: "lakhs?|lacs?",
    1e4: "万|萬",
    1e3: "k|000s?|1000s|1 000s|thousands?|thous|ths|tsd|tausend|milliers?|miles|migliaia|milhares"
    "|тыс|千|천",
}
_SCALE_NAMES = {
    1e12: "trillions",
    1e9: "billions",
    1e8: "hundreds of millions",
    1e7: "tens of millions",
    1e6: "millions",
    1e5: "hundreds of thousands",
    1e4: "tens of thousands",
    1e3: "thousands",
    1.0: "ones",
}
_CODES = (
    "usd|eur|gbp|chf|jpy|cny|hkd|cad|aud|nzd|sgd|sek|nok|dkk|pln|czk|huf|rub|inr|krw|twd|brl|mxn"
    "|zar|ils|sar|aed|idr|thb|myr|try"
)
# `$` and `¥` each stand for several currencies.
_CURRENCY_WORDS = {
    "[$]|dollars?": "USD CAD AUD NZD HKD SGD TWD MXN BRL",
    "¥": "JPY CNY",
    "€|euros?|欧元": "EUR",
    "£": "GBP",
    "₹|rs": "INR",
    "₩|원": "KRW",
    "₽|руб": "RUB",
    "美元": "USD",
    "港元|港币": "HKD",
    "円|日元|yen": "JPY",
    "元": "CNY TWD",
    "人民币|rmb|yuan": "CNY",
}
_SCALES = {scale: re.compile(rf" (?:{found}) ") for scale, found in _SCALE_WORDS.items()}
_CURRENCIES = {re.compile(found): codes.split() for found, codes in _CURRENCY_WORDS.items()}
_MONEY = "|".join([*_SCALE_WORDS.values(), _CODES, *_CURRENCY_WORDS, "in|en|em|of|de|us|单位"])
_MONEY_ENDING = re.compile(rf"(?: (?:{_MONEY}))+$")
# Written with no space before or after them.
_JOINED = re.compile(
    "[$€£¥₹₩₽]|万亿|十[亿億]|百[万萬]|千万|[亿億兆万萬千]|[美欧港日]元|港币|人民币|[元円원]|십억|백만|[억천]"
)
# MEUR, TEUR (German thousands), EURm and USD000.
_SCALED_CODE = re.compile(rf"\b([kmt]?)({_CODES})(k|mn?|mm|bn?|000s?)?\b")


@lru_cache(maxsize=2**15)
def words(header: str) -> str:
    """A header as lower-case words: `ConvSpread_bp` gives `conv spread bp`."""
    if header.isascii() and header.isalnum() and (header.isupper() or header.islower()):
        return header.lower()
    return " ".join(_WORD.findall(_HUMP.sub(" ", header).casefold()))


def names_dates(header: str) -> bool:
    """Whether a header says that its column holds dates or times."""
    return DATE_WORDS.search(words(header)) is not None


def names_names(header: str) -> bool:
    """Whether a header says that its column holds names, even if they are all digits."""
    return words(header) in _NAME_WORDS


@lru_cache(maxsize=2**15)
def key(header: str) -> str:
    """What a header is matched by: its letters, without a unit at the end."""
    text = words(header[:200])
    return MEASURES.sub("", text).replace(" ", "") if " " in text else text


@lru_cache(maxsize=2**15)
def loose_key(header: str) -> str:
    """As `key`, but without any way of writing money: `Debt ($000)`, `总市值(万元)`."""
    if header.isascii() and " " not in words(header):
        return key(header)
    return key(_money_words(header)[0])


def are_measures(cells: Sequence[str]) -> bool:
    """Whether a header's cells say only how their columns are measured: `%`, `EUR m`, `万元`."""
    others = [cell for cell in cells if MEASURES.sub("", f" {words(cell)}").strip()]
    # With no scale among them, `AUD` and `CAD` are likelier to be the names of series.
    is_money = not any(_money_words(cell)[0] for cell in others)
    return not others or (is_money and any(map(money_scale, cells)))


@lru_cache(maxsize=2**15)
def money_scale(header: str) -> float | None:
    """The scale that a header states: 1e9 for `Debt (USD bn)`."""
    ending = _money_words(header)[1]
    found = next((scale for scale, stated in _SCALES.items() if stated.search(ending)), None)
    return found or (1.0 if ending.strip() in ("元", "円", "원") else None)


def scale_name(scale: float) -> str:
    """A scale in words: `millions`."""
    return _SCALE_NAMES.get(scale, f"units of {scale:g}")


@lru_cache(maxsize=2**15)
def currencies(header: str) -> frozenset[str]:
    """The currencies that a header may mean. None if it states none."""
    ending = _money_words(header)[1].split()
    if codes := [word.upper() for word in ending if re.fullmatch(_CODES, word)]:
        return frozenset(codes)
    meant = (codes for sign, codes in _CURRENCIES.items() if any(map(sign.fullmatch, ending)))
    return frozenset(next(meant, ()))


@lru_cache(maxsize=2**15)
def _money_words(header: str) -> tuple[str, str]:
    """A header's own words, and those after them that tell of money."""
    spaced = _JOINED.sub(r" \g<0> ", _HUMP.sub(" ", header[:200]).casefold())
    text = " " + " ".join(re.findall(r"[^\W_]+|[$€£¥₹₩₽]", spaced))
    # A lone B is a scale only after a currency, and else may be a class of shares.
    text = re.sub(rf"(?<= )([$€£¥]|{_CODES}) b$", r"\1 bn", _SCALED_CODE.sub(_spelt_out, text))
    ending = _MONEY_ENDING.search(text)
    return (text[: ending.start()].strip(), f"{ending[0]} ") if ending else (text.strip(), "")


def _spelt_out(match: re.Match[str]) -> str:
    return " ".join(filter(None, (match[2], match[1].replace("t", "k"), match[3])))
