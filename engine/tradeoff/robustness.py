"""The euro's effect under other specifications, each one change away from the chosen one."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from engine import countries, periods
from engine.data.dataset import Dataset
from engine.errors import EstimationError, EurolensError
from engine.numerics.jit import Floats
from engine.parallel import map_threads
from engine.progress import Progress, stage
from engine.tradeoff import effects, groups, panel, series, shocks, translog
from engine.tradeoff.settings import CENTRES, GAPS, IDENTIFICATIONS, SHADOW_RATES, Settings

CHOSEN = "As estimated"
LENGTHS = (12, 14, 15, 16, 20)

Quarterly = Mapping[str, pd.DataFrame]


def other_identification(settings: Settings) -> Settings:
    """The same VAR with its shocks named the other way."""
    other = "cholesky" if settings.identification == "signs" else "signs"
    return settings.replace(identification=other)


def table(
    data: Dataset,
    settings: Settings,
    chosen: Quarterly,
    reidentified: Quarterly | str,
    weights: Floats,
    notes: list[str],
    progress: Progress,
) -> pd.DataFrame:
    """A row for each specification and method. `reidentified` may be the reason for its absence."""
    base = panel.variances(chosen, settings, [])
    rows = _effects("Chosen", CHOSEN, base, weights)
    if not settings.robustness:
        return pd.DataFrame(rows)

    def attempt(kind: str, name: str, variant: Settings, quarterly: Quarterly | str | None) -> None:
        try:
            if isinstance(quarterly, str):
                raise EstimationError(quarterly)
            panel.check_span(variant)
            quarterly = quarterly or _reestimate(data, list(chosen), variant, step)
            rows.extend(_effects(kind, name, panel.variances(quarterly, variant, []), weights))
        except EurolensError as error:
            notes.append(f"The robustness check “{name}” is left out. {error}")

    variants = list(_other_vars(data, settings))
    for place, (name, variant) in enumerate(variants):
        step = stage(progress, place / len(variants), (place + 1) / len(variants))
        attempt("Shocks and gap", name, variant, None)
    other = other_identification(settings)
    attempt("Shocks and gap", IDENTIFICATIONS[other.identification], other, reidentified)
    for name, variant in _other_periods(settings, base):
        attempt("Periods", name, variant, chosen)
    for geo in _most_influential(base, weights):
        name = f"Without {countries.name(geo)}"
        rows += _effects("Countries", name, base[base["geo"] != geo], weights)
    return pd.DataFrame(rows)


def _other_vars(data: Dataset, settings: Settings) -> Iterator[tuple[str, Settings]]:
    for gap, name in GAPS.items():
        if gap != settings.output_gap:
            yield name, settings.replace(output_gap=gap)
    at_hand = [rate for rate in SHADOW_RATES if rate == "none" or data.has(f"shadow_rate_{rate}")]
    in_use = settings.shadow_rate if settings.shadow_rate in at_hand else "none"
    for rate in at_hand:
        if rate != in_use:
            yield SHADOW_RATES[rate], settings.replace(shadow_rate=rate)
    if data.has(series.STRESS):
        name = f"{'Without' if settings.financial_stress else 'With'} financial stress"
        yield name, settings.replace(financial_stress=not settings.financial_stress)


def _other_periods(settings: Settings, base: pd.DataFrame) -> Iterator[tuple[str, Settings]]:
    for length in LENGTHS:
        if length != settings.period_length:
            yield f"Periods of {length} quarters", settings.replace(period_length=length)
    # The appendix's last period has 15 quarters and ends with the sample. Counted back from
    # there, the first euro period is the one in which the euro starts.
    end = periods.parse(base["until"].max())
    if overhang := (settings.first_euro_quarter.ordinal - end.ordinal - 1) % 15:
        opens = periods.label(settings.first_euro_quarter - overhang)
        name = f"15 quarters, back from {periods.in_words(end)}"
        yield name, settings.replace(period_length=15, euro_start=opens)
    for shift in (-4, 4):
        quarter = settings.first_euro_quarter + shift
        name = f"Euro dated {periods.in_words(quarter)}"
        yield name, settings.replace(euro_start=periods.label(quarter))
    if len(before := sorted(set(base["period"][base["step"] < 0]))) > 1:
        yield f"Start in {periods.in_words(before[1])}", settings.replace(start=before[1])
    for centre, name in CENTRES.items():
        if centre != settings.variability:
            yield name, settings.replace(variability=centre)


def _reestimate(
    data: Dataset, geos: Sequence[str], settings: Settings, progress: Progress
) -> Quarterly:
    inputs = series.country_series(data, geos, settings, [])
    geos = [geo for geo in geos if geo in inputs]

    def one(geo: str) -> pd.DataFrame:
        return shocks.identify(shocks.fit_country(geo, inputs, settings), settings).quarterly()

    frames = map_threads(one, geos, progress, "Trying other specifications")
    return dict(zip(geos, frames, strict=True))


def _most_influential(rows: pd.DataFrame, weights: Floats) -> list[str]:
    """The two countries whose absence moves the effect furthest down and furthest up."""
    without = {}
    for geo in rows["geo"].unique():
        rest = rows[rows["geo"] != geo]
        if not groups.shortage(set(rest["geo"])):
            with suppress(EstimationError):
                fit = translog.fit(rest, translog.Form("did"), weights)
                without[geo] = fit.effects["all", None] @ fit.regression.coefficients
    ranked = sorted(without, key=without.__getitem__, reverse=True)
    return list(dict.fromkeys(ranked[:1] + ranked[-1:]))


def _effects(kind: str, name: str, rows: pd.DataFrame, weights: Floats) -> list[dict[str, Any]]:
    found = []
    for method in translog.METHODS:
        try:
            fit = translog.fit(rows, translog.Form(method), weights)
        except EstimationError as reason:
            if method == "did":
                raise EstimationError(f"{reason}.") from None
            continue
        effect = fit.regression.estimate(fit.effects["all", None])
        found.append(
            {"kind": kind, "specification": name, "method": method}
            | {"estimate": effect.estimate, "std_error": effect.std_error}
            | effects.in_percent(effect)
        )
    return found
