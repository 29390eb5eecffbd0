"""The regression table, set as the paper's."""

import re

import numpy as np
import pandas as pd

from dashboard.figures.chart import Chart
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


def table(result: Result, method: str) -> Chart:
    """A column for each of a method's four regressions."""
    tables = result.tables
    steps = dict(zip(tables["variances"]["step"], tables["variances"]["period"], strict=True))
    years = {step: words.years(result)[period] for step, period in set(steps.items())}
    coefficients, tests = tables["coefficients"], tables["tests"]
    fits = tables["fit"].set_index("model")
    forms = {method + form: name for form, name in _FORMS.items() if method + form in fits.index}
    if not forms:
        raise DataError("This regression could not be estimated. The notes below say why.")

    cells: dict[str, dict[str, str]] = {}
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
        text = f"{number(row['estimate'], 3)}{stars} ({number(row['std_error'], 3)})"
        cells.setdefault(_label(term, years), {})[heading] = text
    for model, heading in forms.items():
        heading = heading.replace(" and group", ": core")
        fit = fits.loc[model]
        facts = {"Countries": f"{fit['countries']:.0f}", "Rows": f"{fit['rows']:.0f}"}
        for name, text in (facts | {"R²": number(fit["r2"], 3)}).items():
            cells.setdefault(name, {})[heading] = text
        for row in tests[tests["model"] == model].to_dict("records"):
            if np.isfinite(row["p_bootstrap"]):
                text = f"{number(row['p_bootstrap'], 3)} [{number(row['p_value'], 3)}]"
                cells.setdefault(f"{_TESTS[row['test']]}, p", {})[heading] = text
    frame = pd.DataFrame(cells.values(), cells.keys()).fillna("–")
    fixed = "Country and period effects" if method == "did" else "Period effects"
    euro = own[0]
    return Chart(
        f"The regressions: {words.METHOD_NAMES[method].lower()}",
        "Dependent variable: minus the log variance of the output gap; regressors in logs",
        None,
        lambda: frame.rename_axis("Term").reset_index(),
        words.sample(result),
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


def _label(term: str, years: dict[int, str]) -> str:
    if timed := re.fullmatch(r"(euro|outcome)_t(-?\d+)", term):
        step = int(timed[2])
        what = "Outcome" if timed[1] == "outcome" else "Euro" if step >= 0 else "Before the euro"
        return f"{what}, {years[step]}"
    return _TERMS.get(term) or term.replace("_", ", ").capitalize()
