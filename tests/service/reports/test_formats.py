import pytest

from service.reports.formats import label, shown, words


@pytest.mark.parametrize(
    ("value", "display", "text"),
    [
        (0.0516015, "number", "0.0516"),
        (-5195.6727, "number", "-5,196"),
        (2_175_052.4, "money", "2,175,052"),
        (999.99, "number", "1,000"),
        (-0.0, "number", "0"),
        (1e300, "number", "1e300"),
        (0.012346, "percent", "1.235%"),
        (1e-6, "percent", "0.0001%"),
        (9.9e-7, "percent", "<0.0001%"),
        (-0.02, "percent", "-2%"),
        (1.0, "percent", "100%"),
        (0.9999999, "percent", ">99.99%"),
        (0.01234, "bp", "123.4 bp"),
        (1.0, "years", "1 year"),
        (2.5, "years", "2.5 years"),
        (None, "percent", "–"),
        (False, "text", "no"),
        ("007", "number", "007"),
    ],
)
def test_a_figure_is_shown_with_its_unit(value, display, text):
    assert shown(value, display) == text


def test_a_heading_keeps_the_name_in_brackets():
    assert words("shock_decay[JPM_a]") == "Shock decay [JPM_a]"


def test_a_label_is_one_short_line():
    assert label("a\x00b\nc" + "d" * 20, 8) == "a\ufffdb\ufffdcdd…"
