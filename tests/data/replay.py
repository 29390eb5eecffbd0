"""A loopback server that answers as the providers do, with replies built from a dataset.

The layouts follow the recorded replies in the reference data. Eurostat's queue and faults, and the
replies of Zenodo, ARDECO and the New York Fed, are synthetic: no recording of them is at hand.
"""

import hashlib
import io
import json
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

import pandas as pd

ISO3 = dict(
    pair.split(":")
    for pair in [
        "AT:AUT",
        "AU:AUS",
        "BE:BEL",
        "BG:BGR",
        "CA:CAN",
        "CH:CHE",
        "CY:CYP",
        "DE:DEU",
        "DK:DNK",
        "EA:EA20",
        "EE:EST",
        "EL:GRC",
        "ES:ESP",
        "FI:FIN",
        "FR:FRA",
        "HR:HRV",
        "IE:IRL",
        "IT:ITA",
        "JP:JPN",
        "LT:LTU",
        "LU:LUX",
        "LV:LVA",
        "MT:MLT",
        "NL:NLD",
        "NO:NOR",
        "NZ:NZL",
        "PT:PRT",
        "SE:SWE",
        "SI:SVN",
        "SK:SVK",
        "UK:GBR",
        "US:USA",
    ]
)
EUROSTAT = {
    r"sts_inpr_m.*PRD.*\bC\b": "industrial_production",
    "une_rt_m": "unemployment_rate",
    "prc_hicp_minr.*RCH_A.*TOTAL": "hicp_inflation",
    "prc_hicp_minr.*I25.*TOT_X_NRG_FOOD": "core_hicp",
    "irt_lt_mcby_m": "yield_10y",
    "namq_10_gdp.*CLV20_MEUR.*SCA": "real_gdp",
    "namq_10_gdp.*CP_MEUR.*SCA": "nominal_gdp",
}
ECB = {
    "IRS/": "yield_10y",
    "FM/.*U2_10Y": "yield_10y",
    "CLIFS/": "clifs",
    "HICP/.*000000": "hicp_inflation",
    "LFSI/": "unemployment_rate",
    "BSI/": "m3",
    "EST/": "overnight_rate",
    "EON/": "overnight_rate",
    "FM/.*EURIBOR3MD_": "euribor_3m",
    "FM/.*MRR_": "policy_rate",
    "SPF/": "inflation_expectations",
    "EXR/": "eur_usd",
    "CISS/.*SS_CIN": "ciss",
    "CISS/.*SOV_GDPWN": "sovciss",
    "BPS/": "current_account_to_gdp",
    "GFS/": "fiscal_balance_to_gdp",
}
OECD = {
    "SHARE": {"SHARE": "share_prices"},
    "IR3TIB|IRSTCI": {"IR": "oecd_short_rate"},
    "DF_HOU_EAR": {"EAR": "wages"},
    "DF_QNA": {"B1GQ": "oecd_real_gdp"},
    r"DF_PRICES_ALL.*\.Q\.": {"CPI": "oecd_cpi"},
    "DF_HOUSE_PRICES": {
        "HPI": "house_prices",
        "HPI_YDH": "house_price_to_income",
        "HPI_RPI": "house_price_to_rent",
    },
}
SECTORS = {
    "A": "agriculture",
    "B-E": "industry",
    "F": "construction",
    "G-J": "trade",
    "K-N": "business",
    "O-U": "nonmarket",
}
QUEUED = (
    '<env:Envelope xmlns:env="urn:e"><env:Body><ns0:syncResponse xmlns:ns0="urn:s"><queued>'
    "<id>6e3f-41aa</id><status>SUBMITTED</status></queued></ns0:syncResponse></env:Body>"
    "</env:Envelope>"
)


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


def find(table, address):
    return next(value for pattern, value in table.items() if re.search(pattern, address))


class Replay(ThreadingHTTPServer):
    """`faults` maps a pattern in an address to what happens in place of the reply.

    That is a status, a body, a tuple (status, body, headers), a function of the request, or a list
    of these that is used up in turn. None is the usual reply.
    """

    daemon_threads = True

    def __init__(self, series, files=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.series, self.files = series, files or {}
        self.faults, self.asked = {}, []
        self.released = threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.released.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """A client that has given up is no news."""

    def count(self, pattern):
        return sum(bool(re.search(pattern, address)) for address in self.asked)

    def hang(self, request):
        self.released.wait(30)

    def reply(self, address):
        builders = {
            "ec.europa.eu/eurostat": self.eurostat,
            "data-api.ecb": self.ecb,
            "sdmx.oecd": self.oecd,
            "stats.bis": self.bis,
            "zenodo": self.zenodo,
            "ardeco": self.ardeco,
            "gisco": lambda address: self.files[f"nuts{address[-9]}.geojson"],
            r"newyorkfed.*\.csv": self.nyfed,
            "ken.french": self.french,
            "fred.stlouisfed": self.fred,
        }
        try:
            return find(builders, address)(address)
        except (StopIteration, KeyError):
            return 404, b"NoRecordsFound", {}

    def rows(self, name, address, frequency=None):
        rows = self.series[name]
        rows = finer(rows, frequency) if frequency else rows
        return rows.groupby("geo").tail(1) if "lastNObservations" in address else rows

    def eurostat(self, address):
        rows = self.rows(find(EUROSTAT, address), address)
        rows = rows.replace({"geo": {"EA": "EA21"}})
        retired = rows[rows["geo"] == "EA21"].iloc[:-1].assign(geo="EA19", value=-1.0)
        rows = pd.concat([rows, retired, rows.head(1).assign(geo="EU27_2020")])
        if "/statistics/" in address:
            geos, times = list(rows["geo"].unique()), sorted(rows["period"].unique())
            places = rows["geo"].map(geos.index) * len(times) + rows["period"].map(times.index)
            index = {"geo": geos, "time": times}
            document = {
                "class": "dataset",
                "id": list(index),
                "size": [len(geos), len(times)],
                "value": dict(zip(map(str, places), rows["value"], strict=True)),
                "dimension": {
                    name: {"category": {"index": {code: at for at, code in enumerate(codes)}}}
                    for name, codes in index.items()
                },
            }
            return json.dumps(document).encode()
        columns = {"DATAFLOW": "ESTAT:X(1.0)", "LAST UPDATE": "02/10/26 11:00:00", "freq": "M"}
        return self.sdmx(rows, columns, "geo", OBS_FLAG="", CONF_STATUS="")

    def sdmx(self, rows, before, place, **after):
        placed = {place: rows["geo"]} if place else {}
        values = {"TIME_PERIOD": rows["period"], "OBS_VALUE": rows["value"]}
        return csv(pd.DataFrame({**before, **placed, **values, **after}))

    def ecb(self, address):
        flow, key = urlsplit(f"//{address}").path.split("/")[-2:]
        name = find(ECB, address)
        rows = self.series[name]
        rows = rows[(rows["geo"] == "EA") == (flow != "IRS")] if flow in ("IRS", "FM") else rows
        if key[0] in "DBQ":
            rows = finer(rows, "Q" if key[0] == "Q" else "D")
        day = rows["period"]
        if "MRR_" in key:
            rows = rows[day.between("2000-06-28", "2008-10-14") == ("MBR" in key)]
        elif flow == "EST":
            rows = rows[day >= "2019-10"]
        elif flow == "EON":
            rows = rows[day < "2022"].assign(value=lambda rows: rows["value"] + 0.085)
        rows = rows.replace({"geo": {"EA": "I9" if "I9" in key else "U2", "EL": "GR"}})
        rows = rows.groupby("geo").tail(1) if "lastNObservations" in address else rows
        place = None if flow in ("EST", "EON", "EXR") else "REF_AREA"
        return self.sdmx(rows, {"KEY": f"{flow}." + rows["geo"], "FREQ": key[0]}, place)

    def oecd(self, address):
        frequency = "M" if ".M." in address else "Q"
        measures = find(OECD, address).items()
        parts = [self.rows(name, address, frequency).assign(measure=m) for m, name in measures]
        rows = pd.concat(parts).replace({"geo": ISO3}).sample(frac=1, random_state=0)
        rows = rows.reset_index(drop=True)
        columns = {"DATAFLOW": "OECD.SDD:X(1.0)", "MEASURE": rows["measure"], "UNIT_MEASURE": "IX"}
        return self.sdmx(rows, columns, "REF_AREA", OBS_STATUS="A")

    def bis(self, address):
        name = find({"WS_EER": "reer", "WS_TC": "credit_to_gdp"}, address)
        rows = self.rows(name, address).replace({"geo": {"EA": "XM", "EL": "GR"}})
        place = "REF_AREA" if name == "reer" else "BORROWERS_CTY"
        return self.sdmx(rows, {"FREQ": "M", "TITLE_TS": rows["geo"] + " - Real, broad"}, place)

    def zenodo(self, address):
        books = {name[9:]: book for name, book in self.files.items() if name.endswith(".xlsx")}
        books = {f"EA-MD-QD/{name}": book for name, book in books.items()}
        release = zipped({"EA-MD-QD/raw/DEdata.xlsx": b"unadjusted", **books})
        if address.endswith("/latest"):
            return 302, b"", {"Location": "/api/records/7"}
        if address.endswith("/content"):
            return release
        link = {"self": "https://zenodo.org/api/records/7/files/release.zip/content"}
        checksum = f"md5:{hashlib.md5(release).hexdigest()}"
        about = {"version": "07.2026", "publication_date": str(pd.Timestamp.today().date())}
        files = [{"key": "release.zip", "checksum": checksum, "links": link}]
        return json.dumps({"id": 7, "metadata": about, "files": files}).encode()

    def ardeco(self, address):
        sector = parse_qs(urlsplit(f"//{address}").query).get("sector", [None])[0]
        rows = self.series[f"employment_{SECTORS[sector]}" if sector else "regional_gdp"]
        latest = rows[rows["period"] == rows["period"].max()]
        year = pd.Timestamp.today().year
        forecasts = [latest.assign(period=str(year + ahead)) for ahead in (-1, 0, 1)]
        unasked = [latest.head(1).assign(geo=geo) for geo in ("AT", "AT1", "AT111", "ATZZ")]
        rows = pd.concat([rows, *forecasts, *unasked])
        columns = {
            "VERSIONS": 2021,
            "LEVEL_ID": rows["geo"].str.len() - 2,
            "TERRITORY_ID": rows["geo"],
            "NAME_HTML": "Here, there",
            "YEAR": rows["period"],
            "DATE": rows["period"] + "-01-01",
            "UNIT": "THS",
            **({"SECTOR": sector} if sector else {}),
            "VALUE": rows["value"],
        }
        return csv(pd.DataFrame(columns))

    def nyfed(self, address):
        rows = self.series["gscpi"]
        days = pd.PeriodIndex(rows["period"], freq="M").strftime("%d-%b-%Y")
        vintages = {"Aug-26": [*(rows["value"] + 1)[:-1], "#N/A"], "Sep-26": list(rows["value"])}
        return csv(pd.DataFrame({"Date": days, **vintages, "Oct-26": ""}))

    def french(self, address):
        three = {"Mkt-RF": "ff_market", "SMB": "ff_size", "HML": "ff_value"}
        names = find({"_3_": three, "_Mom_": {"WML": "ff_momentum"}}, address)
        table = pd.DataFrame(
            {c: self.series[n].set_index("period")["value"] for c, n in names.items()}
        )
        table = table.set_axis(table.index.str.replace("-", "") + "   ").rename_axis(None)
        yearly = table.iloc[:3].set_axis(["1991", "1992", "1993"])
        text = (
            "This file was created using a database.\n\nMissing data are indicated by -99.99.\n\n"
            f"{table.to_csv(na_rep='-99.99')}\n Annual Factors: January-December\n{yearly.to_csv()}"
        )
        return zipped({"Europe_Factors.csv": text})

    def fred(self, address):
        code = address.partition("id=")[2]
        rows = self.series[{"PNRGINDEXM": "energy_prices", "EXUSEU": "eur_usd"}[code]]
        return csv(pd.DataFrame({"observation_date": rows["period"] + "-01", code: rows["value"]}))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        # As a proxy, the server is sent whole addresses.
        address = unquote(re.sub(r"^(http://[^/]+)?/", "", self.path))
        self.server.asked.append(address)
        found = (fault for key, fault in self.server.faults.items() if re.search(key, address))
        reply = next(found, None)
        if isinstance(reply, list):
            reply = reply.pop(0) if reply else None
        if callable(reply):
            if (reply := reply(self)) is None:
                return
        elif reply is None:
            reply = self.server.reply(address)
        if isinstance(reply, int):
            reply = reply, b"", {}
        status, body, headers = reply if isinstance(reply, tuple) else (200, reply, {})
        body = body.encode() if isinstance(body, str) else body
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def recent(geos, frequency="M", length=30, lag=1, level=1.0):
    """Made-up rows that end `lag` periods ago, so that they are fresh whenever the test runs."""
    span = pd.period_range(end=pd.Period.now(frequency) - lag, periods=length)
    texts = span.astype(str).str.replace("Q", "-Q")
    return pd.DataFrame(
        [
            (geo, text, level + at + step / 8)
            for at, geo in enumerate(geos)
            for step, text in enumerate(texts)
        ],
        columns=["geo", "period", "value"],
    )


def only(names, folder):
    """A file for EUROLENS_SOURCES that switches off every source but these."""
    from engine.data.providers.sources import load_sources

    path = folder / "sources.toml"
    path.write_text("".join(f"[{n}]\nfrom = []\n" for n in load_sources().series if n not in names))
    return path
