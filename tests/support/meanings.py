"""A small simulated firm, and what a model's roles make of its columns."""

import numpy as np

from service.models.registry import ROLES
from service.schemas.data import Selection
from service.tables.files.inline import from_columns
from service.tables.selection.by_role import select
from tests.support.files import table_of

DAYS = np.busday_offset("2023-01-02", np.arange(60))
RETURNS = np.random.default_rng(0).normal(0, 0.02, 60)
EQUITY = (900 * np.exp(RETURNS.cumsum())).round(2)
DEBT = np.full(60, 2500.0)
FIRM = {"date": DAYS, "market_cap": EQUITY, "debt": DEBT, "rate": np.full(60, 0.03)}


def without(*headers):
    return {header: cells for header, cells in FIRM.items() if header not in headers}


def sample_of(columns, model="structural", **data):
    """The model's sample, with every role of numbers read once."""
    table = table_of(columns) if isinstance(columns, str) else from_columns(columns)
    sample = select(table, Selection(**data), ROLES[model])
    for role in sample.headers:
        if sample.roles[role].kind == "number":
            sample.numbers(role)
    return sample


def said(sample):
    """Each warning's message by its code, once the clock has been read."""
    assert sample.settings["clock"]
    return {notice.code: notice.message for notice in sample.warnings}
