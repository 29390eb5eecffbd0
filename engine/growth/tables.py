"""The tidy tables of a result."""

import numpy as np
import pandas as pd

from engine import periods
from engine.data.transforms import grid
from engine.growth.cleaning import Cleaned
from engine.growth.factors import Sector, Uncertainty, by_country
from engine.growth.regressions import HORIZONS, LEVELS
from engine.growth.result import Result, country_models, record_of
from engine.growth.sample import Sample
from engine.numerics import quantile_regression, skew_t
from engine.numerics.principal import explained, leading_components, variance_shares

SCREE_LENGTH = 10
_NO_BACKTEST = {
    "backtest": "geo horizon model quantile forecasts hits hit_rate coverage_p independence_p "
    "pinball difference_p pinball_without_pandemic",
    "backtest_forecasts": "geo horizon model period actual gar median pit crps",
}


def factor_tables(
    sample: Sample,
    cleaned: Cleaned,
    sectors: list[Sector],
    spread: Uncertainty,
    names: tuple[str, ...],
) -> dict[str, pd.DataFrame]:
    """growth, factors, series, loadings and scree."""
    quarters = periods.labels(sample.quarters)
    series = cleaned.series[["geo", "series", "words", "group"]].rename(columns={"words": "label"})
    series = series.assign(sector="", explained=0.0)
    loadings, scree = [], []
    for sector in sectors:
        layout, here = sector.layout, series.index[sector.columns]
        series.loc[here, "sector"] = sector.name
        series.loc[here, "explained"] = 1 - sector.fit.noise
        own = np.take_along_axis(sector.fit.loadings, layout.states.repeat(layout.sizes, 0), 1)
        for place, column in zip(sector.places, own.T, strict=True):
            rows = series.loc[here, ["geo", "series"]]
            loadings.append(rows.assign(factor=names[place], loading=column))
        rest = sector.values - explained(
            sector.values, leading_components(sector.values, layout.common)
        )
        blocks = {geo: rest[:, rows] for geo, rows in zip(sample.geos, layout.rows, strict=True)}
        for geo, values in {"EA": sector.values, **blocks}.items():
            shares = variance_shares(values)[:SCREE_LENGTH]
            rows = grid(sector=[sector.name], geo=[geo], component=range(1, len(shares) + 1))
            scree.append(rows.assign(share=shares))
    return {
        "growth": grid(geo=sample.geos, period=quarters).assign(
            actual=sample.growth.T.ravel(), cleaned=cleaned.growth.T.ravel()
        ),
        "factors": grid(geo=sample.geos, factor=names, period=quarters).assign(
            value=by_country(sectors).transpose(0, 2, 1).ravel(),
            std_error=spread.errors.repeat(len(quarters)),
        ),
        "series": series,
        "loadings": pd.concat(loadings),
        "scree": pd.concat(scree),
    }


def themes(tables: dict[str, pd.DataFrame], names: tuple[str, ...]) -> pd.DataFrame:
    """For each country and factor, the group of series that loads on it most.

    A euro-area factor is judged on all countries' series. Two factors of a kind never share a
    group. `inverted` says that the group's series mostly fall as the factor rises.
    """
    rows = tables["loadings"].merge(tables["series"]).assign(square=lambda t: t["loading"] ** 2)
    found = []
    for geo in tables["series"]["geo"].unique():
        taken: set[tuple[bool, str]] = set()
        for factor in names:
            national = factor.startswith("country_")
            own = rows[(rows["factor"] == factor) & ((rows["geo"] == geo) | (not national))]
            groups = own.groupby("group")[["loading", "square"]].mean()
            ranked = groups.sort_values("square", ascending=False).index
            group = next((each for each in ranked if (national, each) not in taken), ranked[0])
            taken.add((national, group))
            mean, square = groups.loc[group]
            found.append((geo, factor, group, bool(mean < -np.sqrt(square) / 2)))
    return pd.DataFrame(found, columns=["geo", "factor", "group", "inverted"])


def regression_tables(estimated: Result) -> dict[str, pd.DataFrame]:
    """coefficients, fit, unconditional and scenarios."""
    geos, names = list(country_models(estimated)), estimated.settings.factor_names
    errors, fits, shocks, effects = [], [], [], []
    stresses = ("joint", "macro", "financial", *names)
    for model in country_models(estimated).values():
        for horizon, coefficients in zip(HORIZONS, model.coefficients, strict=True):
            problem = model.design[:-horizon], model.design[horizon:, 1], LEVELS, coefficients
            fits.append(quantile_regression.goodness_of_fit(*problem))
            errors.append(quantile_regression.standard_errors(*problem))
            for stress in stresses:
                shocks.append(model.worst_case(0.95, stress, horizon, 0.05))
                effects.append(shocks[-1] * model.slopes(horizon, 0.05))
    terms = ("constant", "growth", *names)
    quantiles = np.quantile(
        estimated.arrays["growth"], skew_t.FITTED_LEVELS, axis=0, method="inverted_cdf"
    ).T
    overall = skew_t.fit(quantiles)
    return {
        "fit": grid(geo=geos, horizon=HORIZONS, quantile=LEVELS).assign(r1=np.ravel(fits)),
        "coefficients": grid(geo=geos, horizon=HORIZONS, quantile=LEVELS, term=terms).assign(
            estimate=estimated.arrays["coefficients"].ravel(),
            # Shrunk coefficients have no standard errors of this kind.
            std_error=np.ravel(errors) if estimated.settings.estimator == "paper" else np.nan,
        ),
        "unconditional": grid(geo=geos).assign(
            location=overall.location,
            scale=overall.scale,
            slant=overall.slant,
            degrees_of_freedom=overall.degrees,
            fit_error=skew_t.fit_error(quantiles, overall),
        ),
        "scenarios": grid(geo=geos, horizon=HORIZONS, stress=stresses, factor=names).assign(
            shock=np.ravel(shocks), effect=np.ravel(effects)
        ),
    }


def backtest_tables(estimated: Result) -> dict[str, pd.DataFrame]:
    """backtest and backtest_forecasts; without a backtest they have no rows."""
    if estimated.diagnostics["no_backtest"]:
        return {name: pd.DataFrame(columns=heads.split()) for name, heads in _NO_BACKTEST.items()}
    scores, forecasts = {}, {}
    for geo in country_models(estimated):
        for horizon in HORIZONS:
            record = record_of(estimated, geo, horizon)
            calm = record.without_pandemic().scores(LEVELS)["pinball"]
            scores[geo, horizon] = record.scores(LEVELS).assign(pinball_without_pandemic=calm)
            forecasts[geo, horizon] = record.forecasts()
    keys = ["geo", "horizon"]
    return {
        name: pd.concat(parts, names=keys).reset_index(keys).reset_index(drop=True)
        for name, parts in zip(_NO_BACKTEST, (scores, forecasts), strict=True)
    }
