"""The regression table, set as the paper's."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.charts.chart import Chart
from dashboard.charts.marks import Columns, Mark, Table
from dashboard.models.tradeoff import words
from engine import DataError
from engine.tradeoff import Result
from engine.wording import number

_TERMS = {
    "supply": "Supply shocks",
    "demand": "Demand shocks",
    "variance_ratio": "Variance ratio, inflation to output",
    "supply_demand": "Supply × demand",
    "supply_squared": "Supply, squared and halved",
    "demand_squared": "Demand, squared and halved",
    "variance_ratio_squared": "Ratio, squared and halved",
    "supply_variance_ratio": "Supply × ratio",
    "demand_variance_ratio": "Demand × ratio",
}
_TESTS = {
    "reset": "Functional form (RESET)",
    "pre_trends": "No drift before the euro",
    "effects": "No effect in any period",
    "core_equals_periphery": "Core equals periphery",
}
_FORMS = {
    "": "Pooled",
    "_groups": "Pooled, by group",
    "_periods": "By period",
    "_groups_periods": "By period and group",
}


class _Cell(NamedTuple):
    value: float
    suffix: str
    beside: dict[str, float]
    """The suffix's figures, which the export has in columns of their own."""


def table(result: Result, method: str) -> Chart:
    """A column for each of a method's four regressions."""
    tables = result.tables
    steps = dict(zip(tables["variances"]["step"], tables["variances"]["period"], strict=True))
    years = {step: words.years(result)[period] for step, period in set(steps.items())}
    coefficients, tests = tables["coefficients"], tables["tests"]
    fits = tables["fit"].set_index("model")
    forms = {method + form: name for form, name in _FORMS.items() if method + form in fits.index}
    if not forms:
        raise DataError(
            "This regression could not be estimated. The notes on this estimate say why."
        )

    cells: dict[tuple[str, str], _Cell] = {}
    own = coefficients[coefficients["model"].isin(forms)].to_dict("records")
    for row in sorted(own, key=lambda row: not row["term"].startswith("euro")):
        # By period and group, the two groups share a row.
        split = re.fullmatch(r"euro_(core|periphery)(_t-?\d+)", row["term"])
        term, heading = row["term"], forms[row["model"]]
        if split:
            term, heading = f"euro{split[2]}", f"By period: {split[1]}"
        elif row["model"].endswith("_groups_periods"):
            heading = "By period: core"
        stars = "*" * sum(row["p_bootstrap"] <= level for level in (0.1, 0.05, 0.01))
        beside = {"standard error": row["std_error"], "bootstrap p-value": row["p_bootstrap"]}
        suffix = f"{stars} ({number(row['std_error'], 3)})"
        cells[_label(term, years), heading] = _Cell(row["estimate"], suffix, beside)
    for model, heading in forms.items():
        heading = heading.replace(" and group", ": core")
        fit = fits.loc[model]
        facts = {"Countries": int(fit["countries"]), "Rows": int(fit["rows"]), "R²": fit["r2"]}
        cells |= {(name, heading): _Cell(value, "", {}) for name, value in facts.items()}
        for row in tests[tests["model"] == model].to_dict("records"):
            if np.isfinite(row["p_bootstrap"]):
                suffix, beside = (
                    f" [{number(row['p_value'], 3)}]",
                    {"conventional p-value": row["p_value"]},
                )
                cells[f"{_TESTS[row['test']]}, p", heading] = _Cell(
                    row["p_bootstrap"], suffix, beside
                )
    fixed = "Country and period effects" if method == "did" else "Period effects"
    euro = own[0]
    return Chart(
        f"The regressions: {words.METHOD_NAMES[method].lower()}",
        "Dependent variable: minus the log variance of the output gap; regressors in logs",
        _marks(cells),
        decimals=3,
        findings=[words.shifts(result)["all"]],
        note=(
            f"{fixed}. Errors clustered by country in parentheses. Stars (10%, 5%, 1%) and "
            "p-values are from the wild-cluster bootstrap; conventional p-values are in brackets. "
            "The two columns by period and group are one regression."
        ),
        message=(
            f"The euro's coefficient is {number(euro['estimate'], 2)}, with a standard error of "
            f"{number(euro['std_error'], 2)}; below zero is a worse tradeoff."
        ),
    )


def _marks(cells: dict[tuple[str, str], _Cell]) -> list[Mark]:
    """From the cells by their row and column."""
    terms = list(dict.fromkeys(term for term, _ in cells))
    values: dict[str, dict[str, float]] = defaultdict(dict)
    suffixes: dict[str, dict[str, str]] = defaultdict(dict)
    beside: dict[str, dict[str, float]] = defaultdict(dict)
    for (term, heading), cell in cells.items():
        values[heading][term], suffixes[heading][term] = cell.value, cell.suffix
        for name, figure in cell.beside.items():
            beside[f"{heading}: {name}"][term] = figure
    # As objects, the counts among the coefficients stay whole numbers.
    shown = pd.DataFrame({name: pd.Series(own, terms, object) for name, own in values.items()})
    shown.insert(0, "Term", terms)
    return [
        Table(shown, suffixes=pd.DataFrame(suffixes, terms)),
        Columns(pd.DataFrame(beside, terms)),
    ]


def _label(term: str, years: dict[int, str]) -> str:
    if timed := re.fullmatch(r"(euro|outcome)_t(-?\d+)", term):
        step = int(timed[2])
        what = "Outcome" if timed[1] == "outcome" else "Euro" if step >= 0 else "Before the euro"
        return f"{what}, {years[step]}"
    return _TERMS.get(term) or term.replace("_", ", ").capitalize()
