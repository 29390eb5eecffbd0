"""Each provider's service: its replies, and its refusal of a wrong path, key or parameter.

The layouts follow the recorded replies in the reference data. The refusals follow the providers'
documents. Eurostat's queue and faults, and the replies of Zenodo, ARDECO, AMECO and the New York
Fed, are synthetic: no recording of them is at hand.
"""

import hashlib
import io
import json
import re
import zipfile
from urllib.parse import parse_qsl

import pandas as pd

from tests.data import published

SDMX_OPTIONS = {"startPeriod": r"\d{4}.*", "lastNObservations": r"\d+", "detail": "dataonly|full"}
FREQUENCIES = {"A": "Y", "B": "D"}


class Refusal(Exception):
    def __init__(self, status, body=b""):
        self.reply = status, body, {}


def answer(server, address, agent):
    """A body, a tuple (status, body, headers), or None for no reply at all."""
    path, _, query = address.partition("?")
    if path.startswith("zenodo.org") and agent.startswith("python-"):
        return 403, b"", {}
    if path.startswith("fred.") and agent.startswith("Eurolens"):
        return None
    for pattern, service in ROUTES.items():
        if found := re.fullmatch(pattern, path):
            try:
                return service(server, dict(parse_qsl(query)), *found.groups())
            except Refusal as refusal:
                return refusal.reply
            except KeyError:  # no such dataset, or one that this test has no values for
                break
    return 404, b"NoRecordsFound", {}


def csv(frame):
    return frame.to_csv(index=False, lineterminator="\r\n").encode()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


def finer(rows, frequency):
    """Each value repeated for every day, month or quarter of its period."""
    spans = {}
    for text in rows["period"].unique():
        period = pd.Period(text.replace("-Q", "Q"))
        span = pd.period_range(period.asfreq(frequency, "s"), period.asfreq(frequency, "e"))
        spans[text] = list(span.astype(str).str.replace("Q", "-Q"))
    return rows.assign(period=rows["period"].map(spans)).explode("period")


def check_query(query, required, optional=None):
    """Parameters by name, with a pattern for each one's value."""
    allowed = {**required, **(optional or {})}
    known = all(name in allowed and re.fullmatch(allowed[name], query[name]) for name in query)
    if not (known and required.keys() <= query.keys()):
        raise Refusal(400)


def observations(server, dataset, key, query, spellings):
    """The rows of an SDMX dataset under a key, with a column for each named dimension."""
    names, keys = dataset[0].split("."), dataset[1]
    asked = [set(position.split("+")) - {""} for position in key.split(".")]
    if len(asked) != len(names):
        raise Refusal(400, b"<S:Fault><faultcode>140</faultcode></S:Fault>")
    parts = []
    for known, series in keys.items():
        codes = known.split(".")
        pairs = zip(codes, asked, strict=True)
        if series not in server.series or not all(c == "*" or not a or c in a for c, a in pairs):
            continue
        frequency = codes[[name.upper() for name in names].index("FREQ")]
        rows = finer(server.series[series], FREQUENCIES.get(frequency, frequency))
        rows = quirks(rows, known)
        if "*" in codes:
            rows, wanted = rows.replace({"geo": spellings}), asked[codes.index("*")]
            rows = rows[rows["geo"].isin(wanted)] if wanted else rows
        else:
            rows = rows[rows["geo"] == "EA"]
        if "lastNObservations" in query:
            rows = rows.groupby("geo").tail(int(query["lastNObservations"]))
        columns = {
            n: rows["geo"] if c == "*" else c for n, c in zip(names, codes, strict=True) if n
        }
        whole = known.partition("*")
        columns["KEY"] = whole[0] + rows["geo"] + whole[2] if whole[1] else known
        values = {"TIME_PERIOD": rows["period"], "OBS_VALUE": rows["value"]}
        parts.append(pd.DataFrame({**columns, **values}).reset_index(drop=True))
    if not sum(map(len, parts)):
        raise Refusal(404, b"NoRecordsFound")
    return pd.concat(parts, ignore_index=True)


def quirks(rows, key):
    """Where a published series differs from the one that Eurolens makes of it."""
    period = rows["period"]
    if "MRR_" in key:
        return rows[period.between("2000-06-28", "2008-10-14") == ("MBR" in key)]
    if "EU000A2X2A25" in key:
        return rows[period >= "2019-10"]
    if "EONIA" in key:
        return rows[period < "2022"].assign(value=lambda rows: rows["value"] + 0.085)
    if "WRL_REST" in key or "L40" in key:
        return rows[rows["geo"] != "EA"]
    if key == "A.B1GQ.I20.*":
        base = rows["geo"].map(rows[period == "2020"].set_index("geo")["value"])
        return rows.assign(value=100 * rows["value"] / base)[period >= "2000"].dropna()
    if key == "A.MIO_EUR.*":  # current prices, which are 2020's only in 2020
        return rows.assign(value=rows["value"] * 1.02 ** (period.astype(int) - 2020))
    return rows


def eurostat_rows(server, dataset, key, query):
    rows = observations(server, published.EUROSTAT[dataset], key, query, {"EA": "EA21"})
    if not key.endswith("."):
        return rows.drop(columns="KEY")
    retired = rows[rows["geo"] == "EA21"].iloc[:-1].assign(geo="EA19", OBS_VALUE=-1.0)
    return pd.concat([rows, retired, rows.head(1).assign(geo="EU27_2020")]).drop(columns="KEY")


def eurostat(server, query, dataset, key):
    check_query(query, {"format": "SDMX-CSV"}, SDMX_OPTIONS)
    rows = eurostat_rows(server, dataset, key, query)
    rows.insert(0, "LAST UPDATE", "02/10/26 11:00:00")
    rows.insert(0, "DATAFLOW", f"ESTAT:{dataset.upper()}(1.0)")
    return csv(rows.assign(OBS_FLAG="", CONF_STATUS=""))


def json_stat(server, query, dataset):
    """An unknown dimension is refused, but an unknown code only gives no values."""
    names = published.EUROSTAT[dataset][0].split(".")
    options = {"lang": "EN", "lastTimePeriod": r"\d+", **dict.fromkeys(names, ".+")}
    check_query(query, {"format": "JSON"}, options)
    try:
        rows = eurostat_rows(server, dataset, ".".join(query.get(n, "") for n in names), {})
    except Refusal:
        rows = pd.DataFrame(columns=["geo", "TIME_PERIOD", "OBS_VALUE"])
    geos, times = list(rows["geo"].unique()), sorted(rows["TIME_PERIOD"].unique())
    places = rows["geo"].map(geos.index) * len(times) + rows["TIME_PERIOD"].map(times.index)
    index = {"geo": geos, "time": times}
    document = {
        "class": "dataset",
        "id": list(index),
        "size": [len(geos), len(times)],
        "value": dict(zip(map(str, places), rows["OBS_VALUE"], strict=True)),
        "dimension": {
            name: {"category": {"index": {code: at for at, code in enumerate(codes)}}}
            for name, codes in index.items()
        },
    }
    return json.dumps(document).encode()


def ecb(server, query, flow, key):
    check_query(query, {"format": "csvdata"}, SDMX_OPTIONS)
    rows = observations(server, published.ECB[flow], key, query, {"EA": "U2", "EL": "GR"})
    rows.insert(0, "KEY", f"{flow}." + rows.pop("KEY"))
    return csv(rows)


def oecd(server, query, flow, key):
    check_query(query, {"format": "csv|csvfile"}, SDMX_OPTIONS)
    rows = observations(server, published.OECD[flow], key, query, published.ISO3)
    rows.insert(0, "DATAFLOW", "{}:{}({})".format(*flow.split(",")))
    return csv(rows.drop(columns="KEY").assign(OBS_STATUS="A").sample(frac=1, random_state=0))


def bis(server, query, flow, key):
    check_query(query, {"format": "csv"}, SDMX_OPTIONS)
    flows = published.BIS | {name.partition("/")[0]: each for name, each in published.BIS.items()}
    rows = observations(server, flows[flow], key, query, {"EA": "XM", "EL": "GR"})
    return csv(rows.assign(TITLE_TS=rows.pop("KEY") + " - Real, broad"))


def zenodo(server, query, rest):
    books = {name[9:]: book for name, book in server.files.items() if name.endswith(".xlsx")}
    books = {f"EA-MD-QD/{name}": book for name, book in books.items()}
    release = zipped({"EA-MD-QD/raw/DEdata.xlsx": b"unadjusted", **books})
    link = {"self": "https://zenodo.org/api/records/7/files/release.zip/content"}
    checksum = f"md5:{hashlib.md5(release).hexdigest()}"
    about = {"version": "07.2026", "publication_date": str(pd.Timestamp.today().date())}
    files = [{"key": "release.zip", "checksum": checksum, "links": link}]
    return {
        "10514667/versions/latest": (302, b"", {"Location": "/api/records/7"}),
        "7": json.dumps({"id": 7, "metadata": about, "files": files}).encode(),
        "7/files/release.zip/content": release,
    }[rest]


def ardeco(server, query, variable):
    own = {
        "SOVGD": {"unit": "MIO_EUR2015|MIO_EUR2020"},
        "SNETZ": {"unit": "THS", "sector": "|".join(published.SECTORS)},
    }[variable]
    versions = "|".join(server.nuts_versions)
    required = {"versions": versions, "level_id": "2", "format": "csv", **own}
    check_query(query, required, {"territory_id": r"\w+"})
    sector = query.get("sector")
    rows = server.series[f"employment_{published.SECTORS[sector]}" if sector else "regional_gdp"]
    latest = rows[rows["period"] == rows["period"].max()]
    year = pd.Timestamp.today().year
    forecasts = [latest.assign(period=str(year + ahead)) for ahead in (-1, 0, 1)]
    unasked = [latest.head(1).assign(geo=geo) for geo in ("AT", "AT1", "AT111", "ATZZ")]
    rows = pd.concat([rows, *forecasts, *unasked])
    columns = {
        "VERSIONS": query["versions"],
        "LEVEL_ID": rows["geo"].str.len() - 2,
        "TERRITORY_ID": rows["geo"],
        "NAME_HTML": "Here, there",
        "YEAR": rows["period"],
        "DATE": rows["period"] + "-01-01",
        "UNIT": query["unit"],
        **({"SECTOR": sector} if sector else {}),
        "VALUE": rows["value"],
    }
    return csv(pd.DataFrame(columns))


def ameco(server, query):
    table = server.series["official_output_gap"].pivot(
        index="geo", columns="period", values="value"
    )
    year = pd.Timestamp.today().year
    table = table.assign(**{str(year + ahead): 9.0 for ahead in (0, 1)}).rename(published.ISO3)
    table.loc["D_W"] = 7.0
    about = {"COUNTRY": "Türkiye", "SUB-CHAPTER": "05", "TITLE": "Gap, in %", "UNIT": "%"}
    parts = [
        pd.DataFrame({"CODE": table.index + code, **about}, table.index).join(values)
        for code, values in ((".1.0.0.0.AVGDGT", table + 1), (".1.0.0.0.AVGDGP", table))
    ]
    text = pd.concat(parts).assign(**{"Unnamed: 73": ""}).to_csv(index=False, na_rep="NA")
    return zipped({"AMECO16.CSV": "CODE\n", "AMECO6.CSV": text.encode("latin-1")})


def gisco(server, query, year, level):
    return server.files.get(f"nuts{level}-{year}.geojson") or server.files[f"nuts{level}.geojson"]


def workbook(sheet, table):
    buffer = io.BytesIO()
    table.to_excel(buffer, sheet_name=sheet, index=False)
    return buffer.getvalue()


def gscpi_workbook(server, query):
    rows = server.series["gscpi"]
    days = pd.PeriodIndex(rows["period"], freq="M").strftime("%d-%b-%Y")
    return workbook(
        "GSCPI Monthly Data", pd.DataFrame({"Date": days, "GSCPI": list(rows["value"])})
    )


def gscpi_vintages(server, query):
    rows = server.series["gscpi"]
    days = pd.PeriodIndex(rows["period"], freq="M").strftime("%d-%b-%Y")
    vintages = {"Aug-26": [*(rows["value"] + 1)[:-1], "#N/A"], "Sep-26": list(rows["value"])}
    return csv(pd.DataFrame({"Date": days, **vintages, "Oct-26": ""}))


def eurocoin(server, query):
    rows = server.series["eurocoin"]
    return workbook("Ecoin", pd.DataFrame({"Date": rows["period"], "Ecoin": rows["value"]}))


def gold(server, query):
    rows = server.series["gold_price"]
    return csv(pd.DataFrame({"Date": rows["period"], "Price": rows["value"]}))


def french(server, query, name):
    three = {"Mkt-RF": "ff_market", "SMB": "ff_size", "HML": "ff_value"}
    momentum = {"WML": "ff_momentum"}
    files = {"3_Factors": three, "5_Factors": three, "Mom_Factor": momentum, "MOM_Factor": momentum}
    table = pd.DataFrame(
        {c: server.series[n].set_index("period")["value"] for c, n in files[name].items()}
    )
    table = table.set_axis(table.index.str.replace("-", "") + "   ").rename_axis(None)
    yearly = table.iloc[:3].set_axis(["1991", "1992", "1993"])
    text = (
        "This file was created using a database.\n\nMissing data are indicated by -99.99.\n\n"
        f"{table.to_csv(na_rep='-99.99')}\n Annual Factors: January-December\n{yearly.to_csv()}"
    )
    return zipped({"Europe_Factors.csv": text})


def fred(server, query):
    check_query(query, {"id": r"\w+"})
    rows = server.series[published.FRED[query["id"]]]
    rows = rows[rows["geo"] == "EA"]
    days = [str(pd.Period(text.replace("-Q", "Q")).start_time.date()) for text in rows["period"]]
    return csv(pd.DataFrame({"observation_date": days, query["id"]: rows["value"]}))


_EUROSTAT = "ec.europa.eu/eurostat/api/dissemination"
_NYFED = "www.newyorkfed.org/medialibrary/research/interactives"
_GISCO = "gisco-services.ec.europa.eu/distribution/v2/nuts/geojson"
_ITALY = "www.bancaditalia.it/statistiche/tematiche/indicatori/indicatore-euro-coin"
ROUTES = {
    rf"{_EUROSTAT}/sdmx/2.1/data/(\w+)/(.*)": eurostat,
    rf"{_EUROSTAT}/statistics/1.0/data/(\w+)": json_stat,
    r"data-api.ecb.europa.eu/service/data/(\w+)/(.*)": ecb,
    r"sdmx.oecd.org/public/rest/data/([^/]+)/(.*)": oecd,
    r"stats.bis.org/api/v2/data/dataflow/BIS/(\w+/[\d.]+)/(.*)": bis,
    r"stats.bis.org/api/v1/data/(\w+)/(.*)": bis,
    r"zenodo.org/api/records/(.*)": zenodo,
    r"territorial.ec.europa.eu/ardeco-api-v2/rest/export/(\w+)": ardeco,
    "ec.europa.eu/economy_finance/db_indicators/ameco/documents/ameco0_CSV.zip": ameco,
    rf"{_GISCO}/NUTS_RG_[12]0M_(2021|2024)_4326_LEVL_([02]).geojson": gisco,
    f"{_NYFED}/gscpi/downloads/gscpi_data.xlsx": gscpi_workbook,
    f"{_NYFED}/data/gscpi/gscpi_interactive_data.csv": gscpi_vintages,
    f"{_ITALY}/Ecoin_realtime.xlsx": eurocoin,
    "raw.githubusercontent.com/datasets/gold-prices/main/data/monthly.csv": gold,
    r"mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/Europe_(\w+)_CSV.zip": french,
    "fred.stlouisfed.org/graph/fredgraph.csv": fred,
}
