import numpy as np

from workers.engines.common.estimation.diagnostics import diagnose
from workers.handlers.common.diagnostics import diagnostic_tables


def test_parts_that_do_not_apply_are_blank():
    tables = diagnostic_tables(diagnose(np.random.default_rng(1).normal(size=100)))
    checks = tables["diagnostics"]
    assert [p is None for p in checks["p_value"].tolist()] == [t is None for t in checks["test"]]
    assert len(tables["qq"]["residual"]) == 100
    assert diagnostic_tables(None) == {}
