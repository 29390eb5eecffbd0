"""The regions and years that were left out."""

import pandas as pd

from dashboard.charts.chart import Chart
from dashboard.charts.marks import Table
from dashboard.charts.wording import counted
from engine.regions import Result
from engine.regions.names import english_names


def left_out(result: Result) -> Chart:
    """Every region and year that was not used, and why."""
    rows = result.tables["left_out"]
    whole = int((rows["years"] == "all").sum())
    table = pd.DataFrame(
        {
            "Region": rows["geo"].map(english_names()).fillna(rows["name"]),
            "Code": rows["geo"],
            "Years": rows["years"],
            "Reason": rows["reason"],
        }
    )
    if table.empty:
        table = pd.DataFrame({"Reason": ["Nothing was left out."]})
    return Chart(
        "What was left out",
        "By region and reason",
        [Table(table)],
        height=420,
        message=(
            f"The estimate covers {counted(result.diagnostics['regions'], 'region')} in "
            f"{counted(result.diagnostics['pairs'], 'pair')}. Regions left out altogether: "
            f"{whole}; in some years: {rows['geo'].nunique() - whole}."
        ),
    )
