"""Divergence in and out of crises: the paper's Tables 1 and 2."""

import numpy as np
import pandas as pd

from engine.episodes import PANDEMIC_START, during

EPISODE_NAMES = {
    "all": "Whole sample",
    "recession": "Recessions",
    "expansion": "Expansions",
    "bust": "Financial stress",
    "boom": "Financial calm",
    "war": "War in Ukraine",
}
TERM_NAMES = {
    "constant": "Normal times",
    "recession": "Recession",
    "bust": "Financial stress",
    "recession_bust": "Recession with financial stress",
    "pandemic": "Since the pandemic",
    "pandemic_recession": "Pandemic recession",
    "war": "War in Ukraine",
}


def averages(path: pd.Series) -> pd.DataFrame:
    """An indicator's mean in each kind of episode that the sample has."""
    recession, bust, war = (during(k, path.index) for k in ("recession", "financial_stress", "war"))
    masks = {
        "all": np.ones(len(path), dtype=bool),
        "recession": recession,
        "expansion": ~recession,
        "bust": bust,
        "boom": ~bust & ~war,
        "war": war,
    }
    rows = [(name, path[mask].mean(), mask.sum()) for name, mask in masks.items() if mask.any()]
    return pd.DataFrame(rows, columns=["episode", "mean", "months"])


def regression(path: pd.Series) -> pd.DataFrame:
    """Equation 4 with Newey-West errors. Terms that the sample cannot tell apart are left out."""
    # Imported here, as it takes a second that a page with a stored result need not wait.
    from statsmodels.regression.linear_model import OLS

    months = path.index
    recession, bust = during("recession", months), during("financial_stress", months)
    pandemic = months >= PANDEMIC_START
    candidates = {
        "constant": np.ones(len(path)),
        "recession": recession,
        "bust": bust,
        "recession_bust": recession & bust,
        "pandemic": pandemic,
        "pandemic_recession": pandemic & recession,
        "war": during("war", months),
    }
    terms: list[str] = []
    for term in candidates:
        design = np.column_stack([candidates[name] for name in [*terms, term]])
        if np.linalg.matrix_rank(design) > len(terms):
            terms.append(term)
    design = np.column_stack([candidates[name] for name in terms])
    lags = int(4 * (len(path) / 100) ** (2 / 9))
    fit = OLS(path.to_numpy(), design).fit(cov_type="HAC", cov_kwds={"maxlags": lags})
    with np.errstate(divide="ignore", invalid="ignore"):  # countries may be identical
        return pd.DataFrame(
            {
                "term": terms,
                "estimate": fit.params,
                "std_error": fit.bse,
                "p_value": fit.pvalues,
                "r2": fit.rsquared,
                "months": len(path),
            }
        )
