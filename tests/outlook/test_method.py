"""The fast arrays against the method written out place by place, and against known values."""

import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from engine import outlook
from engine.numerics import skew_t
from engine.outlook import bridge
from engine.outlook.forecast import Forecast
from engine.outlook.sample import cut, read_frames

LEVELS = skew_t.FITTED_LEVELS
MEMBERS = ["DE", "ES", "IE", "PT"]


def plain_indicators(data, geo, quarter, k):
    def path(series, place):
        values = data[series][place]
        values = values if series == "economic_sentiment" else 100 * np.log(values)
        return lambda month: values.get(quarter.asfreq("M", "end") + month, np.nan)

    def last(x, j):
        return x(j) - np.mean([x(-2), x(-1), x(0)])

    def following(x, j):
        return np.mean([last(x, i) for i in range(1, min(j, 3) + 1)]) if j > 0 else last(x, j)

    def hard(place):
        if place == "EA":
            weights = data["real_gdp"].loc[quarter, MEMBERS]
            return np.average([hard(member) for member in MEMBERS], axis=0, weights=weights)
        shares, production = path("share_prices", place), path("industrial_production", place)
        return last(shares, k - 1), following(production, k - 2)

    own, area = path("economic_sentiment", geo), path("economic_sentiment", "EA")
    return [last(own, k), following(own, k), own(k), *hard(geo), last(area, k), hard("EA")[1]]


def plain_rows(data, geo, origin, k):
    raw = (100 * np.log(data["real_gdp"][geo]).diff()).loc["2000Q2":origin]
    odd = ["2020Q2", "2020Q3", *(["2015Q1"] if geo == "IE" else [])]
    wild = (raw - raw.median()).abs() > 10 * (raw.quantile(0.75) - raw.quantile(0.25))
    replaced = wild | raw.index.astype(str).isin(odd)
    g = raw.copy()
    for quarter in raw.index[replaced]:
        nearest = sorted(raw.index[~replaced], key=lambda q: abs((q - quarter).n))[:10]
        g[quarter] = raw[nearest].median()
    m, s = g.mean(), (g - g.median()).abs().mean()
    rows = pd.DataFrame([plain_indicators(data, geo, q, k) for q in g.index], g.index)
    for h in (1, 4):
        reach = max(h, math.ceil(k / 3))
        clean = [not replaced[q : q + reach].any() and q + h <= origin for q in g.index]
        rows[f"trains{h}"] = clean
        rows[f"y{h}"] = ((raw - m) / s).rolling(h).mean().shift(-h)
        rows[f"block{h}"] = [(origin - h - q).n // 4 for q in g.index]
    seven, change = list(range(7)), rows[0].copy()
    training = rows.loc[rows["trains1"], seven]
    rows[seven] = (rows[seven] - training.mean()) / training.std(ddof=0)
    rows[7], rows[8] = (g - m) / s, ((g - m) / s).rolling(4, min_periods=1).mean()
    return rows.assign(geo=geo, g=g, m=m, s=s, change=change).reset_index(drop=True)


def plain_ridge(rows, h):
    def slopes(part, penalty):
        x, y = part[list(range(9))].to_numpy(), part[f"y{h}"].clip(-5, 5).to_numpy()
        return np.linalg.solve(x.T @ x + penalty * np.diag(np.diag(x.T @ x)), x.T @ y)

    trains, blocks, x = rows[f"trains{h}"], rows[f"block{h}"], rows[list(range(9))].to_numpy()
    errors = {}
    for penalty in (0.03, 0.1, 0.3, 1, 3, 10):
        left_out = {b: slopes(rows[trains & (blocks != b)], penalty) for b in set(blocks)}
        errors[penalty] = rows[f"y{h}"] - (x * [left_out[b] for b in blocks]).sum(axis=1)
    best = min(errors, key=lambda penalty: errors[penalty][trains].abs().mean())
    usual = rows["geo"].map(errors[best][trains].abs().groupby(rows["geo"]).mean())
    return x @ slopes(rows[trains], best), errors[best], usual


def plain_volatility(rows, u):
    def path(a, b):
        v = []
        for _, own in u.fillna(1).groupby(rows["geo"], sort=False):
            v.append(1.0)
            for surprise in own.iloc[:-1]:
                v.append(1 - a - b + a * min(surprise, 6) + b * v[-1])
        return np.array(v)

    pairs = [p for p in product((0, 0.1, 0.2, 0.3, 0.4), (0, 0.3, 0.5, 0.7, 0.8)) if sum(p) <= 0.95]
    best = min(pairs, key=lambda p: (np.log(path(*p)) + u / path(*p))[rows["trains1"]].sum())
    return path(*best), sum(best)


def linear_programme(x, y, level):
    dual = optimize.linprog(-y, A_eq=x.T, b_eq=(1 - level) * x.sum(axis=0), bounds=(0, 1))
    return -dual.eqlin.marginals


def test_the_forecast_is_the_method_written_out(changed):
    def few(frame):
        return frame[[geo for geo in [*MEMBERS, "EA"] if geo in frame]]

    data = changed(**dict.fromkeys(outlook.Result.inputs, few))
    origin, k = pd.Period("2021Q4"), 4
    forecast = Forecast.of(cut(read_frames(data, []), outlook.Settings(end="2021-Q4", months=k)))
    ours = forecast.forecaster.quantiles(forecast.indicators)

    frames = {name: data.wide(name) for name in outlook.Result.inputs}
    rows = pd.concat(
        [plain_rows(frames, g, origin, k) for g in [*MEMBERS, "EA"]], ignore_index=True
    )
    fits = {h: plain_ridge(rows, h) for h in (1, 4)}
    v, persistence = plain_volatility(rows, fits[1][1].abs() / fits[1][2])
    for h, target in ((1, 0), (4, 4)):
        fit, errors, usual = fits[h]
        sigma = usual * (1 + np.mean([persistence**i for i in range(h)]) * (v - 1))
        q = np.quantile((errors / sigma)[rows[f"trains{h}"]], LEVELS, method="median_unbiased")
        for place, (_, own) in enumerate(rows.groupby("geo", sort=False)):
            last, known = own.iloc[-1], own[own[f"trains{h}"]]
            pooled = last["m"] + last["s"] * (fit[last.name] + sigma[last.name] * q)
            x = known.assign(one=1.0)[["one", "g", "change"]].to_numpy()
            y = (known["m"] + known["s"] * known[f"y{h}"]).to_numpy()
            alone = [linear_programme(x, y, p) @ [1, last["g"], last["change"]] for p in LEVELS]
            expected = h * (pooled + np.sort(alone)) / 2
            assert ours[target, place] == pytest.approx(expected, abs=1e-6)


def test_the_bridge_recovers_known_slopes_and_quantiles():
    rng = np.random.default_rng(1)
    x, slopes = rng.standard_normal((200, 40, 3)), np.array([0.6, -0.3, 0.0])
    y = x @ slopes + 0.5 * rng.standard_normal((5, 200, 40))
    trains = np.ones(y.shape, dtype=bool)
    trains[:, -4:], y[:, -4:] = False, np.nan
    fitted = bridge.fit(x, y, trains)
    assert fitted.slopes == pytest.approx(np.tile(slopes, (5, 1)), abs=0.04)
    assert fitted.margins[..., 0].mean() == pytest.approx(-1.645 * 0.5, abs=0.03)


def test_many_quantiles_at_once_are_those_taken_one_by_one():
    fitted = skew_t.fit(np.sort(np.random.default_rng(0).standard_normal((4, 3, 5))))
    levels = np.array([0.01, 0.05, 0.5, 0.99])
    assert skew_t.quantiles(fitted, levels) == pytest.approx(fitted[..., None].quantile(levels))
