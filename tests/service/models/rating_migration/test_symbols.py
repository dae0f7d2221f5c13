import pytest

from service.models.rating_migration.symbols import LETTERS, NOTCHES, Scale


def _read(symbol, ratings):
    place = Scale(ratings).place(symbol)
    return None if place is None else [*ratings, "NR"][place]


@pytest.mark.parametrize(
    ("symbol", "notch", "letter"),
    [
        ("BBB- *-", "BBB-", "BBB"),
        ("B+ *", "B+", "B"),
        ("AAAu", "AAA", "AAA"),
        ("CCC-u *-", "CCC-", "CCC"),
        ("bbb+", "BBB+", "BBB"),
        ("AA− (sf)", "AA-", "AA"),
        ("(P)B1", "B+", "B"),
        ("(P)Baa3 *-", "BBB-", "BBB"),
        ("Aaa", "AAA", "AAA"),
        ("AA2", "AA", "AA"),
        ("Ba3", "BB-", "BB"),
        ("Caa1", "CCC+", "CCC"),
        ("Ca", "CC", "CCC"),
        ("Baa", "BBB", "BBB"),
        ("C", "C", "CCC"),
        ("BBB (low)", "BBB-", "BBB"),
        ("AA(high)", "AA+", "AA"),
        ("BBH", "BB+", "BB"),
        ("CC (high)", "CC", "CCC"),
        ("A-/Negative/A-2", "A-", "A"),
        ("BB+ (Stable)", "BB+", "BB"),
        ("B/Watch Neg/B", "B", "B"),
        ("AA-/A-1+", "AA-", "AA"),
        ("B3-PD", "B-", "B"),
        ("BBB/Baa2", "BBB", "BBB"),
        ("CCC/C", "CCC", "CCC"),
        *((symbol, "D", "D") for symbol in ("R", "Defaulted", "D-PD", "Ca-PD/LD", "D/--/D")),
        *((symbol, None, None) for symbol in ("BBB/Ba1", "Stable", "twAA")),
        *((symbol, "D", "D") for symbol in ("SD", "SDu", "RD", "DDD", "d")),
        *((symbol, "NR", "NR") for symbol in ("NR", "WR", "wd")),
        *((symbol, None, None) for symbol in ("AAA+", "A4", "BB1", "Baa+", "A-1", "50", "u", "")),
    ],
)
def test_each_agencys_symbols_are_read(symbol, notch, letter):
    assert (_read(symbol, NOTCHES), _read(symbol, LETTERS)) == (notch, letter)


@pytest.mark.parametrize(
    ("ratings", "symbol", "expected"),
    [
        (["Good", "Watch", "Bad"], " watch *-", "Watch"),
        (["Good", "Watch", "Bad"], "SD", "Bad"),
        (["Good", "Watch", "Bad"], "AA", None),
        (["Aaa", "Baa", "Caa", "D"], "BBB+", "Baa"),
        (["B", "CCC/C", "D"], "CC", "CCC/C"),
        (["A", "NR", "D"], "NR", "NR"),
    ],
)
def test_a_scale_of_ones_own_takes_its_spellings_first(ratings, symbol, expected):
    assert _read(symbol, ratings) == expected
