"""The whole model on the demo economy: its definitions, its seed and its known truth."""

import itertools

import numpy as np
import pandas as pd
import pytest
import shapely

from engine import Dataset, SettingsError, parallel
from engine.data.folder import Contents
from engine.demo import regions as demo
from engine.regions import Settings, estimate
from engine.storage.packing import pack, unpack


def matrix(result, year):
    codes = result.tables["regions"]["geo"]
    return pd.DataFrame({code: result.synchronisation(code).loc[year] for code in codes})


def test_every_pair_is_estimated(some_countries):
    count = len(some_countries.tables["regions"])
    assert some_countries.diagnostics["pairs"] == count * (count - 1) // 2
    assert some_countries.diagnostics["country_pairs"] == 4 * count
    pairs = matrix(some_countries, 2009)
    np.testing.assert_array_equal(pairs, pairs.T)
    np.testing.assert_array_equal(pairs.isna(), np.eye(count))


@pytest.mark.parametrize("year", [1985, 2009])
def test_averages_follow_equations_16_to_18(some_countries, economy, year):
    pairs = matrix(some_countries, year)
    np.testing.assert_allclose(some_countries.synchronisation().loc[year], pairs.mean())
    gdp = economy.wide("regional_gdp").loc[str(year)].dropna()
    cohesion = some_countries.tables["cohesion"].set_index(["geo", "period"])["cohesion"]
    for geo, prefix in (("Europe", ""), ("ES", "ES")):
        codes = [code for code in pairs if code.startswith(prefix) and code in gdp]
        rows = [(pairs[a][b], gdp[a] * gdp[b]) for a, b in itertools.permutations(codes, 2)]
        values, weights = zip(*rows, strict=True)
        assert cohesion[geo, str(year)] == pytest.approx(np.average(values, weights=weights))


def test_links_follow_equation_19(some_countries, economy):
    gdp = economy.wide("regional_gdp")[some_countries.tables["regions"]["geo"]]
    shares = gdp.div(gdp.sum(axis=1), axis=0).iloc[1:].to_numpy()
    paths = np.stack([some_countries.synchronisation(code) for code in gdp], axis=1)
    weighted = paths * shares[:, :, None] * shares[:, None]
    scaled = (weighted - np.nanmin(weighted)) / (np.nanmax(weighted) - np.nanmin(weighted))
    expected = scaled[some_countries.years.get_loc(2009)]
    links = some_countries.links(2009, 0.25)
    np.testing.assert_allclose(links["link"], np.sort(expected[expected >= 0.25])[::-2])
    leader = gdp.columns[np.nansum(scaled, axis=(0, 1)).argmax()]
    assert some_countries.tables["conduits"]["geo"][0] == leader


def test_the_regression_is_on_the_papers_terms(some_countries, economy):
    year, codes = "2009", some_countries.tables["regions"]["geo"].tolist()
    pairs, gdp = matrix(some_countries, 2009), economy.wide("regional_gdp").loc[year, codes]
    jobs = pd.DataFrame({s: economy.wide(f"employment_{s}").loc[year] for s in demo.SECTORS})
    jobs, size = jobs.div(jobs.sum(axis=1), axis=0), gdp / gdp.sum()
    national = size.groupby(lambda code: code[:2]).sum()
    group = {"AT": 0, "LU": 0, "NL": 0, "ES": 1, "SK": 2}
    rows = np.array(
        [
            [
                pairs[a][b],
                1,
                group[a[:2]] == group[b[:2]],
                a[:2] == b[:2],
                size[a] + size[b],
                national[a[:2]] + national[b[:2]],
                1 - (jobs.loc[a] - jobs.loc[b]).abs().sum() / 2,
            ]
            for a, b in itertools.combinations(codes, 2)
        ]
    )
    found = some_countries.tables["yearly_regressions"].query("period == @year")
    np.testing.assert_allclose(found["estimate"], np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0])
    assert any("both in the euro area" in note for note in some_countries.notes)


def test_a_country_of_one_region_is_that_region(some_countries):
    whole, region = (some_countries.synchronisation(code) for code in ("LU", "LU00"))
    pd.testing.assert_frame_equal(whole, region)
    assert some_countries.synchronisation("ES").loc[2009].notna().all()


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda result: result.pair("ES30", "ES30"), "the same place"),
        (lambda result: result.pair("ES", "NL"), "at least one region"),
        (lambda result: result.synchronisation("FR10"), "no region or country 'FR10'"),
        (lambda result: result.links(1900), "outside the sample, 1981 to 2024"),
    ],
)
def test_impossible_questions_are_explained(some_countries, ask, message):
    with pytest.raises(SettingsError, match=message):
        ask(some_countries)


def test_a_stored_result_answers_the_same(some_countries):
    stored = unpack(pack(some_countries))
    pd.testing.assert_frame_equal(stored.pair("ES", "NL32"), some_countries.pair("ES", "NL32"))
    pd.testing.assert_frame_equal(stored.links(2000), some_countries.links(2000))


def test_the_seed_alone_decides_the_result(some_countries, three_seeds, economy, monkeypatch):
    def backwards(work, blocks, progress, message):
        assert len(blocks) > 1
        return [work(block) for block in reversed(blocks)][::-1]

    monkeypatch.setenv("EUROLENS_THREADS", "1")
    token = parallel.block_mapper.set(backwards)
    try:
        again = estimate(economy, some_countries.settings)
    finally:
        parallel.block_mapper.reset(token)
    for name, table in some_countries.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table, check_exact=True)
    other = three_seeds[1]
    assert 0 < (other.synchronisation() - again.synchronisation()).abs().max(axis=None) < 0.03


def test_the_regions_on_europes_cycle_are_found():
    truth, contents = demo.simulate(np.random.default_rng(7)), Contents()
    demo.add_series(contents, "regional_gdp", truth.gdp)
    result = estimate(Dataset(contents), Settings(countries="FR,IT,ES,NL"))
    found = result.synchronisation()
    follows = truth.follows.loc[found.index, found.columns]
    assert found.mean().corr(follows.mean()) > 0.7
    assert found[follows].mean(axis=None) > found[~follows].mean(axis=None) + 0.1


def test_the_demos_cells_tile_each_country(economy):
    def areas(level):
        features = economy.boundaries(level)["features"]
        shapes = {
            f["properties"]["NUTS_ID"]: shapely.geometry.shape(f["geometry"]) for f in features
        }
        return pd.Series({code: shapely.make_valid(shape).area for code, shape in shapes.items()})

    cells = areas("nuts2")
    assert sorted(cells.index) == list(economy.wide("regional_gdp"))
    assert (cells > 0).all()
    sums = cells.groupby(lambda code: code[:2]).sum()
    np.testing.assert_allclose(sums, areas("nuts0")[sums.index], rtol=1e-6)
