from tests.support.backtests import structural_backtest
from tests.support.calls import ended, submit, under_way
from tests.support.runs import run

BACKTEST = "structural.backtest", structural_backtest(rows=1_500)


def test_a_backtest_that_is_killed_in_mid_work_ends_as_if_undisturbed(cluster):
    job = submit(cluster.client, BACKTEST)
    assert under_way(cluster.client, job)["progress"] < 1
    cluster.kill_everything()
    cluster.revive()
    assert ended(cluster.client, job)["result"] == run(*BACKTEST)
