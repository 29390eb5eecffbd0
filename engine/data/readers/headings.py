"""What a column's heading says about it. Within each list, earlier names are preferred."""

import re

from engine.data.catalogue import CATALOGUE
from engine.data.readers.languages import folded

QUARTER = ["quarter", "qtr", "quartal", "trimestre", "kwartaal", "kwartal", "kvartal"]
MONTH = ["month", "monat", "mois", "mese", "mes", "maand", "miesiac", "mesic", "kuukausi"]
YEAR = ["year", "jahr", "annee", "anno", "ano", "jaar", "rok", "vuosi"]
DAY = ["day", "tag", "jour", "giorno", "dia", "dag", "den"]
TIME = [
    *("time_period", "period", "observation_date", "date", "time", "time_labels", "time_codes"),
    *("dates", "periode", "periodo", "zeit", "zeitraum", "datum", "fecha", "data", "day"),
    *("perioden", "periodes", "tijd", "tempo", "okres", "obdobi", "week", "woche", "semaine"),
    *QUARTER,
    *MONTH,
    *YEAR,
]
PLACE = [
    *("geo", "geo_codes", "ref_area", "borrowers_cty", "location", "territory_id", "nuts_id"),
    *("nuts", "nuts2", "country_code", "iso", "iso2", "iso3", "geo_labels", "country", "region"),
    *("country_name", "reference_area", "place", "land", "pays", "paese", "pais"),
    *("iso2c", "iso3c", "ctry", "cntr"),
]
VALUE = ["obs_value", "value", "values", "observation_value", "wert", "valeur", "valore", "valor"]
FLAG = ["obs_flag", "obs_status", "flag", "flags", "flag_codes"]
REMARKS = {
    *FLAG,
    *("conf_status", "obs_conf", "obs_com", "obs_pre_break", "last_update", "decimals", "status"),
    *("note", "notes", "comment", "comments", "observation_status", "flag_and_footnotes"),
}
"""Columns about single observations, which never tell series apart."""
UNIT = ["unit", "units", "unit_measure", "unit_of_measure", "einheit", "unite", "unita", "unidad"]
UNIT += ["value_unit", "eenheid", "unidade"]
CURRENCY = ["currency", "currency_denom", "ccy", "wahrung", "devise", "valuta", "moneda"]
SERIES_KEY = ["key", "series_key", "series_code", "series_id"]
LAST_OUTTURN = ["estimates_start_after", "latest_actual_annual_data"]
"""The IMF's columns for the last period that is no forecast."""
MEASURES = {
    *UNIT,
    *("unit_mult", "series", "column", "row", "indicator", "variable", "measure", "na_item"),
    *("s_adj", "adjustment", "key_pattern"),
}
"""Columns whose values must not be mixed, even when no two give the same place and period."""

ASIDE = re.compile(r"(?i)#|\*|(sources?|notes?|quelle|fonte|fuente|(last )?updated?)\s*:")
TOTALS = re.compile(r"(?i)(grand )?total|sum|summe|average|mean|median|min(imum)?|max(imum)?")

_STAMP = re.compile(
    r"updated?|mise a jour|aktualisier|^stand\b|actualiza|atualiza|aggiorna|bijgewerkt|gewijzigd"
    r"|extracted|retrieved|downloaded|released?\b|(start|end) date|^as of"
)

_SERIES = {
    re.sub(r"\W+", "_", folded(text)).strip("_"): name
    for name, entry in CATALOGUE.items()
    for text in (entry.label, name)
}


def key(heading: str) -> str:
    """'TIME PERIOD' and 'TIME_PERIOD:Time period or range' are both time_period."""
    return re.sub(r"\W+", "_", folded(heading[:100].partition(":")[0])).strip("_")


def keys_within(heading: str) -> list[str]:
    """The labels that Eurostat's first column holds: 'freq,unit,geo\\TIME_PERIOD' has three."""
    return [key(name) or "row" for name in heading.partition("\\")[0].split(",")]


def is_stamp(label: str) -> bool:
    """Whether a row that begins so gives the time of an update or a download."""
    return len(label) < 40 and _STAMP.search(folded(label)) is not None


def ranked(keys: list[str], names: list[str]) -> list[int]:
    """The columns with one of these names, the preferred first."""
    found = [column for column, name in enumerate(keys) if name in names]
    return sorted(found, key=lambda column: names.index(keys[column]))


def series_named(text: str) -> str | None:
    """The catalogue's series with this name or label."""
    return _SERIES.get(key(text))
