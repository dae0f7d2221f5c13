"""Writes the manual's list of warnings from their declarations."""

from pathlib import Path

from service.models.registry import MODELS
from service.schemas.notices import declared

PAGE = Path(__file__).parents[1] / "docs" / "warnings.md"

_OPENING = """\
# Warnings

Read a result's warnings before its numbers. Each has a `code` that stays the same from release to
release, a `message` about your data, and a `severity`.

| Severity | Means |
|---|---|
| `note` | Something was done to the data, or assumed. The numbers stand. |
| `caution` | Something weakens a number. |
| `unreliable` | A number should not be used. |

`latent-credit run --fail-on caution` turns the last two into an exit status, and the Python client
repeats them as Python warnings. `make openapi` writes this page from the `warnings.toml` files
in the source.
"""
_TITLES = {
    "schemas": "Any model",
    "tables": "Files and data",
    "operations": "Batches, studies and backtests",
    "shared": "Several models",
} | {model.module: model.name for model in MODELS.values()}


def generate() -> str:
    """A package that has no title of its own is listed with what several models share."""
    rows: dict[str, list[str]] = {title: [] for title in _TITLES.values()}
    for package, codes in declared().items():
        rows[_TITLES.get(package, _TITLES["shared"])] += [
            f"| `{name}` | {code.severity} | {code.meaning} | {code.advice} |\n"
            for name, code in codes.items()
        ]
    head = "| Code | Severity | Meaning | What to do |\n|---|---|---|---|\n"
    return _OPENING + "".join(
        f"\n## {title}\n\n{head}{''.join(sorted(own))}" for title, own in rows.items() if own
    )


if __name__ == "__main__":
    PAGE.write_text(generate(), "utf-8")
