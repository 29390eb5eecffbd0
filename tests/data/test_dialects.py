"""Write a table in a random dialect, and read the same values back."""

import csv
import gzip
import io

import pandas as pd
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from engine import Dataset
from tests.data.replay import zipped

SPELLINGS = {
    "DE": ["DE", "de", "DEU", "Germany", "GERMANY", "Deutschland"],
    "EL": ["EL", "gr", "GRC", "Greece", "greece", "Grèce"],
    "AT": ["AT", "At", "AUT", "Austria", "Austria*", "Österreich"],
    "EA": ["EA", "U2", "EA20", "Euro area", "XM", "Euro area – 20 countries (from 2023)"],
}
PERIODS = {
    "M": ["%Y-%m", "%YM%m", "%Ym%m", "%b-%y", "%B %Y", "%m/%Y", "%Y%b", "%d.%m.%Y", "%Y-%m-%d",
          "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%Y-%m-%d 00:00:00"],
    "Q": ["%Y-Q%q", "%YQ%q", "Q%q %Y", "%Y q%q", "%qQ%y", "%d.%m.%Y", "%Y-%m-%d"],
    "Y": ["%Y", "%d.%m.%Y"],
}  # fmt: skip
SERIES = {"M": "unemployment_rate", "Q": "real_gdp", "Y": "real_gdp"}
SEPARATORS = [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0"), (".", "'")]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
many = settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])


@st.composite
def tables(draw, workbook=False):
    """The series' name, its values, and rows of cells that hold them."""

    def one(options):
        return draw(st.sampled_from(options))

    frequency, spelling = one("MQY"), draw(st.integers(0, 5))
    span = pd.period_range(
        str(draw(st.integers(1970, 2015))), periods=one([3, 5, 9]), freq=frequency
    )
    geos = draw(st.lists(st.sampled_from(list(SPELLINGS)), min_size=1, max_size=4, unique=True))
    cents = st.integers(-(10**8), 10**8) | st.integers(190_000, 210_000).map(
        lambda n: n // 100 * 100
    )
    values = {(geo, period): draw(cents | st.none()) for geo in geos for period in span}
    values |= {(geos[0], period): draw(cents) for period in span}
    form = one(PERIODS[frequency] + ["date"] * 3 * workbook)
    decimal, thousands = one(SEPARATORS)
    typed = workbook and draw(st.booleans())

    def when(period):
        return period.end_time.date() if form == "date" else period.strftime(form)

    def what(geo, period):
        if (value := values[geo, period]) is None:
            return one(["", ":", ": c", "..", "n/a", "NA", "-"])
        if typed:
            return value / 100
        text = f"{value / 100:,.2f}".translate({ord(","): thousands, ord("."): decimal})
        return one(["{}", "{}", " {} ", "{} p", "{} (e)", "{}*"]).format(text)

    times = list(span)[:: one([1, -1])]
    case = one([str.lower, str.upper, str.title])
    place, time = case(one(["geo", "country"])), case(one(["period", "date", "time"]))
    names = {geo: SPELLINGS[geo][spelling] for geo in geos}
    layout = one(["long", "down", "across"])
    if layout == "long":
        rows = [[place, time, case("value")]]
        rows += [[names[geo], when(period), what(geo, period)] for geo in geos for period in times]
        order = draw(st.permutations(range(3)))
        rows = [[row[column] for column in order] for row in rows]
    else:
        rows = [[one([time, ""]), *names.values()]]
        rows += [[when(period), *(what(geo, period) for geo in geos)] for period in times]
        if layout == "across":
            rows = [list(row) for row in zip(*rows, strict=True)]
            rows[0][0] = one([place, ""])
    if draw(st.booleans()):
        rows.insert(draw(st.integers(1, len(rows))), [])
    titles = one(
        [[], [["Table 3: our own, 1999-2024"], []], [["Title"], ["Updated:", "31.01.2024"]]]
    )
    footnotes = one([[], [[], ["Source: our own, 2024"], [":", "not available"]]])
    margin = [""] * one([0, 0, 1])
    rows = [margin + row for row in titles + rows + footnotes]
    labels = {period: period.strftime(PERIODS[frequency][0]) for period in span}
    expected = {(geo, labels[p]): v / 100 for (geo, p), v in values.items() if v is not None}
    return SERIES[frequency], expected, rows


@st.composite
def dialects(draw):
    def write(rows):
        buffer = io.StringIO()
        width = max(map(len, rows)) * padded
        csv.writer(buffer, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(
            row + [""] * (width - len(row)) for row in rows
        )
        return buffer.getvalue().encode(encoding)

    delimiter, ending = draw(st.sampled_from(",;\t")), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    encoding, padded = draw(st.sampled_from(ENCODINGS)), draw(st.booleans())
    return write


@many
@given(
    tables(), dialects(), st.sampled_from([bytes, gzip.compress, lambda b: zipped({"a.csv": b})])
)
def test_text_in_any_dialect(read, table, write, pack):
    series, expected, rows = table
    assert read(pack(write(rows)), series) == expected


@settings(many, max_examples=50)
@given(tables(workbook=True))
def test_workbooks(read, table):
    series, expected, rows = table
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "mmm-yy"}) as book:
        book.add_worksheet("About").write(0, 0, "Our own figures")
        sheet = book.add_worksheet("Figures")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    assert read(buffer.getvalue(), series) == expected


@settings(many, max_examples=30)
@given(table=tables(), write=dialects())
def test_files_dropped_into_a_folder(tmp_path_factory, table, write):
    series, expected, rows = table
    folder = tmp_path_factory.mktemp("dropped")
    (folder / f"{series.upper()}.CSV").write_bytes(write(rows))
    found = Dataset.open(folder).rows(series).to_numpy()
    assert {(geo, period): value for geo, period, value in found} == expected
