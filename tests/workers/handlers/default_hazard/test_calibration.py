import numpy as np
import pytest
import statsmodels.api as sm

from tests.support.results import codes, estimates, refusal, rows_of, warnings
from tests.support.runs import run
from tests.workers.handlers.default_hazard.cases import FIRMS, GRADES, MACRO, calibrate, history

YEARS = list(range(2001, 2013))


def counts(defaults, **columns):
    return {"year": YEARS[: len(defaults)], "obligors": [1000] * len(defaults)} | {
        "defaults": defaults,
        **columns,
    }


def test_a_long_history_gives_back_its_parameters():
    result = calibrate(history(MACRO, 400), covariates=["spread"], dynamics="autoregressive")
    truth = [-2.4, -1.7, 0.2, 0.3, 0.6]
    for found, value in zip(result["estimates"], truth, strict=True):
        assert found["lower"] < value < found["upper"]
        assert found["value"] == pytest.approx(value, abs=0.08)
    assert result["fit"]["converged"]
    assert result["summary"]["asset_correlation"] == pytest.approx(0.09 / 1.09, abs=0.02)


def test_the_smoothed_factor_follows_the_true_one():
    body = {"parameters": GRADES, "obligors": 1_000_000, "periods": 30, "seed": 4}
    drawn = run("default-hazard.simulate", body)["tables"]
    result = calibrate(drawn["data"])
    path = result["tables"]["path"]
    assert result["fit"]["converged"]
    assert np.corrcoef(path["smoothed_factor"], drawn["latent"]["factor"])[0, 1] > 0.999
    assert path["fitted_rate"] == pytest.approx(path["observed_rate"], rel=0.01)


@pytest.mark.parametrize("link", ["probit", "logit"])
def test_with_no_factor_it_is_the_usual_regression(link):
    columns = history(FIRMS, 5, 400)
    result = calibrate(
        columns, covariates=["score"], link=link, dynamics="none", intervals="hessian"
    )
    model = {"probit": sm.Probit, "logit": sm.Logit}[link]
    theirs = model(columns["defaults"], sm.add_constant(columns["score"])).fit(disp=0)
    assert [row["value"] for row in result["estimates"]] == pytest.approx(theirs.params, abs=1e-4)
    assert [row["std_error"] for row in result["estimates"]] == pytest.approx(theirs.bse, rel=1e-4)
    assert result["fit"]["log_likelihood"] == pytest.approx(theirs.llf, abs=1e-7)


def test_a_covariates_units_change_only_its_coefficient():
    columns = history(FIRMS, 10, 200)
    plain = calibrate(columns, covariates=["score"])
    moved = calibrate(columns | {"score": np.add(columns["score"], 20) * 1e6}, covariates=["score"])
    for name in ("default_probability", "default_probability_upper", "asset_correlation"):
        assert moved["summary"][name] == pytest.approx(plain["summary"][name], rel=1e-3)


def test_knots_give_a_monotone_curve_that_is_flat_outside_them():
    curve = {"knots": {"x": [-2, -1, 0, 1]}, "slopes": {"x": [-0.8, 0, -0.4]}}
    result = calibrate(
        history({"intercepts": -0.5} | curve, 4, 5000), knots=curve["knots"], dynamics="none"
    )
    assert list(estimates(result))[1:] == ["slope[x,1]", "slope[x,2]", "slope[x,3]"]
    slopes = result["parameters"]["slopes"]["x"]
    assert max(slopes) <= 0
    assert slopes == pytest.approx([-0.8, 0, -0.4], abs=0.12)
    assert (np.diff(result["tables"]["default_curve"]["default_probability"]) <= 1e-15).all()


def test_the_factor_moves_on_through_a_gap():
    columns = history(GRADES)
    gap = np.isin(columns["date"], ["1990-12-31", "1991-12-31"])
    emptied = columns | {name: np.where(gap, 0, columns[name]) for name in ("obligors", "defaults")}
    removed = {name: np.array(cells)[~gap] for name, cells in columns.items()}
    fits = [calibrate(data, dynamics="autoregressive") for data in (emptied, removed)]
    closed = calibrate(removed, {"periods_per_year": 1}, dynamics="autoregressive")
    assert fits[0]["parameters"] == fits[1]["parameters"] != closed["parameters"]


def test_grades_give_each_forecast_its_rating():
    result = calibrate(history(GRADES), grades={"weak": 0.03, "strong": 0.001})
    assert result["tables"]["forecasts"]["implied_rating"] == ["weak", None]
    assert codes(result) == ["beyond_grades"]


def test_a_segment_with_no_default_is_left_out_and_gets_a_floor():
    columns = history(GRADES)
    safest = {"date": ["1990-12-31"], "segment": ["AAA"], "obligors": [999], "defaults": [0]}
    result = calibrate({name: safest[name] + cells for name, cells in columns.items()})
    assert result["estimates"] == calibrate(columns)["estimates"]
    assert rows_of(result["tables"]["forecasts"])[0]["default_probability"] == pytest.approx(5e-4)
    assert "AAA at 0.0005" in warnings(result)["segment_not_fitted"]


@pytest.mark.parametrize("dynamics", ["independent", "autoregressive"])
def test_a_loading_at_zero_has_a_one_sided_interval(dynamics):
    result = calibrate(counts([20, 21, 19] * 4), dynamics=dynamics)
    loading = estimates(result)["loading"]
    assert (loading["value"], loading["lower"], loading["at_bound"]) == (0, 0, True)
    assert "one-sided" in warnings(result)["no_hidden_factor"]
    assert result["fit"]["converged"]
    assert 0 < result["summary"]["asset_correlation_upper"] < 0.01


@pytest.mark.parametrize("flag", [lambda d, x: d + x / 100, lambda d, x: (1 - d) * (x > 1)])
@pytest.mark.parametrize("link", ["probit", "logit"])
def test_a_covariate_that_separates_the_defaults_is_named(flag, link):
    columns = history(FIRMS, 10, 100)
    columns["flag"] = flag(np.array(columns["defaults"]), np.array(columns["score"])) * 1.0
    result = calibrate(columns, covariates=["flag"], link=link)
    assert "coefficient[flag]" in warnings(result)["separation"]
    assert not estimates(result)["coefficient[flag]"]["identified"]


def test_an_outlier_is_not_taken_for_separation():
    columns = history(FIRMS, 10, 300)
    columns["score"][columns["defaults"].index(0)] = 1e7
    result = calibrate(columns, covariates=["score"])
    assert "separation" not in codes(result)
    assert result["parameters"]["coefficients"]["score"] == pytest.approx(-0.5, abs=0.15)


@pytest.mark.parametrize(
    ("columns", "options", "code"),
    [
        (counts([5, 1001]), {}, "invalid_value"),
        (counts([5, 0.02]), {}, "invalid_value"),
        (counts([0, 0, 0]), {}, "no_defaults"),
        (counts([5]), {}, "too_few_rows"),
        (counts([5, 9, 3], x=[2, 2, 2]), {"covariates": ["x"]}, "constant_covariate"),
        (counts([5, 9, 3], x=[1, 2, 3]), {"knots": {"x": [1, 3, 4]}}, "constant_covariate"),
        (
            counts([5, 9, 3, 4], x=[1, 2, 3, 5], y=[3, 5, 7, 11]),
            {"covariates": ["x", "y"]},
            "collinear_covariates",
        ),
        (counts([5, 9]), {"covariates": ["x"]}, "missing_column"),
    ],
)
def test_data_that_admits_no_fit_is_refused(columns, options, code):
    assert refusal(calibrate, columns, **options).code == code


def test_no_factor_on_clustered_defaults_gets_a_warning():
    assert codes(calibrate(history(GRADES), dynamics="none")) == ["overdispersion"]


def test_a_study_compares_each_estimate_with_its_truth():
    body = {"simulate": {"parameters": MACRO, "periods": 30}, "replications": 3, "seed": 1}
    result = run("default-hazard.study", body)
    assert result["tables"]["recovery"]["true"] == [-2.4, -1.7, 0.2, 0.3, 0.6]
    assert result["summary"]["failed"] == 0
