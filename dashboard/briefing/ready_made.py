"""The briefings on the euro area and on a member, from what the models declare."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import urlencode

from dashboard.charts import wording
from dashboard.charts.chart import UNRELIABLE, Chart
from dashboard.charts.framing import ONLY_RELIABLE
from dashboard.components.declaration import Model
from dashboard.components.gathering import first_pending, gather
from dashboard.components.page import AS_OF, CardAddress, Page, PageRequest, cause_of
from dashboard.components.places import AREA, comparators, member_or_area
from dashboard.models.registry import MODELS, default_results, in_force, leading_first
from dashboard.render.table import is_bespoke
from engine import DataError, SettingsError, countries
from engine.wording import listing

NOTE_CHARTS = 4
RECENT_YEARS = 7


class Entry(NamedTuple):
    """A figure to be made: its chart, or why there is none, and its part in the briefing."""

    address: CardAddress
    chart: Chart | Exception
    summary: bool = False
    slides_only: bool = False

    def fields(self) -> dict[str, Any]:
        """Those of its `Item`."""
        return {**self.address._asdict(), "summary": self.summary, "slides_only": self.slides_only}


@dataclass
class Plan:
    """A briefing before its figures are kept. An entry's name is what a failure is called."""

    title: str
    entries: dict[str, Entry] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    compact: bool = False


def ready_made(
    code: str, versus: Sequence[str], pages: Mapping[str, Page], request: PageRequest
) -> Plan:
    """On `EA` or a member. It raises `Pending` until every estimate that it needs is there."""
    if (geo := member_or_area(code)) != AREA:
        return _Planner(pages, request).country(geo, comparators(versus))
    if any(versus):
        raise SettingsError("Comparators are for a briefing on one country.")
    return _Planner(pages, request).euro_area()


def _extended(address: CardAddress, parameter: str) -> CardAddress:
    return address._replace(query=f"{address.query}&{parameter}".lstrip("&"))


class _Planner:
    def __init__(self, pages: Mapping[str, Page], request: PageRequest) -> None:
        self._pages, self._request = pages, request
        self._remarks: list[str] = []
        self._unreliable: list[str] = []
        models = in_force(request)
        replaced = {model.stands_in_for: model for model in models if model.stands_in_for in MODELS}
        causes = default_results(request, [MODELS[name] for name in replaced])
        for name, model in replaced.items():
            self._remarks.append(
                f"The {model.page.title} model stands in for the {MODELS[name].page.title}, which "
                f"could not be estimated. {cause_of(causes[name])}"
            )
        self._models = leading_first([model for model in models if model.name not in replaced])

    def euro_area(self) -> Plan:
        entries = self._of_models(lambda model: model.briefing)
        entries |= self._entries({"Scorecard": CardAddress("overview", "scorecard")})
        entries = {**self._changes(""), **entries}
        return self._plan("The state of the euro area", entries)

    def country(self, geo: str, versus: Sequence[str]) -> Plan:
        query = {"geo": geo, "versus": ",".join(versus)} if versus else {"geo": geo}
        recent = {**query, "from": str(wording.today().year - RECENT_YEARS)}

        def own(name: str, card: str, asked: Mapping[str, str], **part: Any) -> dict[str, Entry]:
            address = CardAddress("country", card, urlencode(asked, safe=","))
            found = self._entries({name: address})
            return {name: entry._replace(**part) for name, entry in found.items()}

        entries = own("Published figures", "published", query, summary=True)
        if isinstance(refusal := entries["Published figures"].chart, SettingsError):
            raise refusal
        entries |= self._changes(f"country={geo}")
        entries |= own("Prices, jobs and borrowing costs", "compared", recent, summary=True)
        models = self._of_models(lambda model: model.profile(geo))
        # The note has room for each model's leading chart, as far as it goes, and then for GDP.
        leading = [name for name, entry in models.items() if entry.summary][: NOTE_CHARTS - 1]
        entries |= own("GDP growth", "gdp", recent, slides_only=len(leading) >= NOTE_CHARTS - 1)
        finances = own("Public finances", "finances", query, slides_only=bool(leading))
        # Many data folders have none, and the table of published figures says so.
        entries |= {name: e for name, e in finances.items() if not isinstance(e.chart, DataError)}
        for model in self._models:
            if model.stands_in_for in MODELS and not model.profile(geo):
                place = countries.in_sentence(geo)
                self._remarks.append(f"The {model.page.title} model does not cover {place}.")
        entries |= {name: e._replace(slides_only=name not in leading) for name, e in models.items()}
        return self._plan(f"{countries.name(geo)} in the euro area", entries, compact=True)

    def _of_models(self, cards: Callable[[Model], Mapping[str, CardAddress]]) -> dict[str, Entry]:
        """Each model's first chart speaks for it in the summary."""
        entries: dict[str, Entry] = {}
        for model in self._models:
            own = self._entries(cards(model))
            made = [name for name, entry in own.items() if isinstance(entry.chart, Chart)]
            for name, entry in own.items():
                unique = f"{model.page.title}: {name}" if name in entries else name
                entries[unique] = entry._replace(summary=name in made[:1])
        return entries

    def _changes(self, query: str) -> dict[str, Entry]:
        """Nothing, if there is no earlier vintage or nothing has changed."""
        found = self._entries({"What changed": CardAddress("changes", "largest", query)})
        return {
            name: entry
            for name, entry in found.items()
            if isinstance(entry.chart, Chart) or first_pending([entry.chart])
        }

    def _entries(self, addresses: Mapping[str, CardAddress]) -> dict[str, Entry]:
        """Without the charts, and the places in charts, that are unreliable.

        A bespoke chart is passed over too: it could not be edited, and would need a browser.
        """
        entries = {}
        for name, address in addresses.items():
            if day := self._request.shared.get(AS_OF):
                address = _extended(address, urlencode({AS_OF: day}))
            chart = self._chart(address)
            if isinstance(chart, Chart):
                if is_bespoke(chart):
                    continue
                if UNRELIABLE in chart.badges or not all(f.quotable for f in chart.findings):
                    self._unreliable.append(f"“{name}”")
                    continue
                if any(finding.standing == "unreliable" for finding in chart.also_shown):
                    address = _extended(address, ONLY_RELIABLE)
                    chart = self._chart(address)
            entries[name] = Entry(address, chart)
        return entries

    def _chart(self, address: CardAddress) -> Chart | Exception:
        return gather(self._request, {"": partial(address.chart, self._pages)})[""]

    def _plan(self, title: str, entries: dict[str, Entry], *, compact: bool = False) -> Plan:
        if pending := first_pending(entry.chart for entry in entries.values()):
            raise pending
        if self._unreliable:
            left_out = listing(self._unreliable)
            self._remarks.append(f"Left out, as the estimates are unreliable: {left_out}.")
        return Plan(title, entries, self._remarks, compact)
