"""Simulates the examples `firms.csv` and `firm.xlsx`: listed firms that borrow each quarter."""

import csv
import datetime as dt
from pathlib import Path

import numpy as np
import xlsxwriter
from scipy.special import ndtr

EXAMPLES = Path(__file__).parents[1] / "examples"
RATE = 0.03
# Each firm's first assets, its first debt, and the volatility of its assets.
FIRMS = {
    "Alder": (5200, 4300, 0.09),
    "Birch": (880, 520, 0.22),
    "Cedar": (24000, 22200, 0.04),
    "Damson": (310, 150, 0.30),
}
DAYS = np.busday_offset(np.datetime64("2024-01-01"), np.arange(523))


def history(name: str) -> tuple[list[float], list[float]]:
    """Equity and debt. New debt buys assets, so it leaves the equity as it was."""
    assets, debt, volatility = map(float, FIRMS[name])
    random = np.random.default_rng([2, list(FIRMS).index(name)])
    quarters = DAYS.astype("datetime64[M]").astype(int) // 3
    equities, debts = [], []
    for new_quarter in np.diff(quarters, prepend=quarters[0]):
        assets *= np.exp(volatility * random.normal(0, 261**-0.5) + 0.02 / 261)
        if new_quarter:
            growth = np.exp(random.normal(0.02, 0.03))
            target = _equity(assets, debt, volatility)
            debt = round(debt * growth, 1)
            for _ in range(60):
                assets += target - _equity(assets, debt, volatility)
        equities.append(round(_equity(assets, debt, volatility), 2))
        debts.append(debt)
    return equities, debts


def _equity(assets: float, debt: float, volatility: float) -> float:
    distance = (np.log(assets / debt) + RATE) / volatility - volatility / 2
    return float(assets * ndtr(distance + volatility) - debt * np.exp(-RATE) * ndtr(distance))


def main() -> None:
    histories = {name: history(name) for name in FIRMS}
    with (EXAMPLES / "firms.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["date", "firm", "equity", "debt", "rate"])
        for row, day in enumerate(DAYS):
            writer.writerows(
                [day, name, own[0][row], own[1][row], RATE] for name, own in histories.items()
            )

    with xlsxwriter.Workbook(EXAMPLES / "firm.xlsx") as book:
        book.set_properties({"created": dt.datetime(2026, 1, 1)})
        sheet = book.add_worksheet("Alder")
        formats = [
            book.add_format({"num_format": f})
            for f in ("d mmm yyyy", "@", "#,##0.00", "#,##0.0", "0.00%")
        ]
        sheet.set_column(0, 4, 24)
        sheet.write_row(0, 0, ["Alder: a simulated firm, not market data"])
        sheet.write_row(
            2,
            0,
            [
                "Date",
                "Company",
                "Market Cap (USD m)",
                "Total Liabilities (USD m)",
                "Risk-free rate",
            ],
        )
        rows = list(zip(DAYS.tolist(), *histories["Alder"], strict=True))[-262:]
        for row, (day, equity, debt) in enumerate(rows, 3):
            for column, value in enumerate((day, "Alder", equity, debt, RATE)):
                sheet.write(row, column, value, formats[column])


if __name__ == "__main__":
    main()
