import base64
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest

from service.reports.drawing import draw
from service.schemas.charts import (
    DEFAULT_COUNT,
    LOSS_DISTRIBUTION,
    QQ,
    Axis,
    Bars,
    HeatMap,
    Histogram,
    Lines,
    Scale,
    Series,
)

VALUE = (Series("value", "Value"),)
LINES = Lines(title="", table="t", series=VALUE, y=Scale("Spread", "bp"), by="name")
BARS = Bars(title="", table="t", x=Axis("name", "Name"), series=VALUE, y=Scale("Value"))
MATRIX = {"rows": Axis("from", "From"), "columns": Axis("to", "To"), "title": "M", "table": "t"}


def texts(picture):
    image = ElementTree.fromstring(base64.b64decode(picture.source.partition(",")[2]))
    return [element.text for element in image.iterfind(".//{*}text")]


def legend(picture):
    return [key.label for key in picture.legend]


def test_lines_have_dates_units_and_a_band():
    table = {
        "date": ["2007-01-02", "2009-06-30", "2012-06-29"],
        "value": [0.002, 0.02, 0.01],
        "value_lower": [0.001, 0.019, None],
        "value_upper": [0.003, 0.021, None],
    }
    picture = draw(LINES, table)
    assert {"Date", "2008", "Spread (bp)", "200"} <= set(texts(picture))
    assert legend(picture) == ["95% interval"]


def test_a_pattern_gives_a_line_for_each_column_but_not_for_its_band():
    chart = Lines(title="", table="t", series=(Series("p_*", "Regime *"),), y=Scale("P", "percent"))
    table = {"time": [1851.0, 1962.0]} | dict.fromkeys(["p_1", "p_2", "p_2_lower"], (0.0, 1.0))
    picture = draw(chart, table)
    assert legend(picture) == ["Regime 1", "Regime 2"]
    assert {"Time (years)", "1900", "100%"} <= set(texts(picture))


@pytest.mark.parametrize(
    "table", [{"time": [0, 1]}, {"value": [0, 1]}, {"time": [0, 1], "value": [None, None]}]
)
def test_a_chart_without_its_columns_is_passed_over(table):
    assert draw(LINES, table) is None


def test_a_single_spike_survives_the_thinning_of_a_long_line():
    values = np.zeros(100_000)
    values[54_321] = 0.05
    picture = draw(LINES, {"time": list(range(100_000)), "value": values.tolist()})
    assert "500" in texts(picture)
    assert len(picture.source) < 100_000


def test_lines_that_are_left_out_are_counted():
    table = {"time": [0] * 70 + [1] * 70, "name": [f"n{i}" for i in range(70)] * 2}
    assert draw(LINES, table | {"value": [1] * 140}).caption == "The first 60 of 70 are drawn."


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text():
    names = ["<b>x</b>", r"$\frac{a$", "_hidden", "银行 & Co"]
    table = {"time": [0, 1, 2, 3], "name": names, "value": [1, 2, 3, 4]}
    assert set(names) <= set(texts(draw(BARS, table)))
    assert legend(draw(LINES, table)) == names


def test_a_control_character_does_not_break_the_image():
    assert "a\ufffdb" in texts(draw(BARS, {"name": ["a\x01b"], "value": [1]}))


def test_a_heat_map_shows_the_nearest_slice_and_names_it():
    table = {
        "horizon": [0.5, 0.5, 5, 5],
        "from": ["A"] * 4,
        "to": ["A", "D"] * 2,
        "p": [0.75, 0.25, 0.4, 0.6],
    }
    picture = draw(HeatMap(**MATRIX, value=Axis("p", "P", "percent"), at={"horizon": 1}), table)
    assert picture.title == "M, horizon 0.5 years"
    assert [text for text in texts(picture) if "%" in text] == ["75%", "25%"]


def test_a_symmetric_heat_map_mirrors_each_pair():
    table = {"from": ["A", "A", "B"], "to": ["B", "C", "C"], "p": [0.1, -0.2, 0.3]}
    cells = texts(draw(HeatMap(**MATRIX, value=Axis("p", "P"), symmetric=True), table))[-6:]
    assert cells == ["0.1", "-0.2", "0.1", "0.3", "-0.2", "0.3"]


def test_a_log_scale_says_what_it_cannot_show():
    picture = draw(DEFAULT_COUNT, {"defaults": [0, 1, 2], "probability": [1.0, 1e-4, 1e-200]})
    assert picture.caption == "Values below 0.0001% are off the scale."


def test_a_histogram_counts_the_wild_values_that_it_leaves_out():
    chart = Histogram(title="", table="t", x=Axis("x", "Estimate"), truth=0.5)
    picture = draw(chart, {"x": [*np.linspace(0, 1, 99).tolist(), 950.5, None]})
    assert legend(picture) == ["Mean 10", "True value 0.5"]
    assert "1 of 100 values" in picture.caption


@pytest.mark.parametrize("values", [[0.0], [2.0, 2.0], [1e-300, 1e150], [1.0, 1 + 1e-15]])
def test_degenerate_values_are_drawn(values):
    table = dict.fromkeys(["time", "value", "normal_quantile", "residual"], values)
    histogram = Histogram(title="", table="t", x=Axis("value", "Estimate"))
    for chart in (LINES, QQ, histogram):
        assert texts(draw(chart, table))


def test_values_that_would_overflow_an_axis_give_a_sentence_for_a_chart():
    picture = draw(LINES, {"time": [0, 1], "value": [-1.7e308, 1.7e308]})
    assert (picture.source, picture.caption) == ("", "Column value holds values too large to draw.")


def test_threads_draw_the_same_picture():
    table = {"loss": [0, 1, 2], "exceedance_probability": [0.5, 0.01, 0.0]}
    with ThreadPoolExecutor(3) as pool:
        sources = {p.source for p in pool.map(draw, [LOSS_DISTRIBUTION] * 3, [table] * 3)}
    assert sources == {draw(LOSS_DISTRIBUTION, table).source}
