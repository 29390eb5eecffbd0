"""What every chart of a result must carry: its sources, badges, caveats and daggers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from dashboard.charts import wording
from dashboard.charts.chart import DRAFT, PROVISIONAL, SIMULATED, UNRELIABLE, Chart
from engine import Dataset, countries
from engine.result import Result


def stamped(
    chart: Chart,
    data: Dataset,
    results: Sequence[Result[Any]] = (),
    words: Mapping[str, str] | None = None,
) -> Chart:
    """`words` are those of the findings' caveats. Without results, it shows published figures."""
    standings = {finding.standing for finding in chart.findings}
    applies = {
        SIMULATED: any(result.simulated for result in results) if results else data.simulated,
        DRAFT: any(result.draft for result in results),
        UNRELIABLE: "unreliable" in standings,
        PROVISIONAL: "provisional" in standings and "unreliable" not in standings,
    }
    badges = [badge for badge, applied in applies.items() if applied]
    every = [name for result in results for name in result.sources]
    providers = dict.fromkeys(data.providers(chart.inputs) if chart.inputs else every)
    ours = "; Eurolens calculations" if results else ""
    caveats = wording.caveats(chart.findings, chart.also_shown, words or {})
    compared = [*chart.findings, *chart.also_shown] if chart.also_shown else []
    doubted = [countries.name(each.geo) for each in compared if each.standing != "sound"]
    daggers = {name: f"{name} {wording.DAGGER}" for name in doubted}
    return replace(
        chart,
        x=replace(chart.x, labels={**daggers, **chart.x.labels}),
        badges=tuple(dict.fromkeys([*badges, *chart.badges])),
        caveats=tuple(dict.fromkeys([*caveats, *chart.caveats])),
        source=chart.source or f"Source: {', '.join(providers) or 'own data'}{ours}.",
        results=tuple(results),
    )
