"""How long a change of range, of series or of places takes, from the click to the paint."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.driving import chromium, forgetful_page, serve, settle
from benchmarks.measuring import EUROPE, Measurement

_ONE_CHANGE = """async ([card, change]) => {
    const within = document.querySelector(`[data-card="${card}"]`);
    const plot = within.querySelector(".js-plotly-plot");
    const drawn = new Promise((resolve, reject) => {
        plot.once("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(resolve)));
        setTimeout(() => reject(new Error(`${card} was not redrawn`)), 10000);
    });
    const chip = [...within.querySelectorAll(".chip")].find((each) => each.innerText === change);
    const started = performance.now();
    chip ? chip.click() : Eurolens.set(change, { main: true, details: false });
    await drawn;
    return performance.now() - started;
}"""
RANGES = ("Since 2019", "10 years", "3 years", "All")
CASES = (
    ("Explore: the range", "explore", "chart", RANGES),
    ("Explore: the places", "explore", "chart", ({"geo": "PT,ES"}, {"geo": "DE,FR,IT,EL,EA"})),
    ("Explore: hiding a series", "explore", "chart", ("France",)),
    ("Divergence: the range", "divergence", "indicator", RANGES),
    ("Stance: the range", "stance", "stance", RANGES),
    ("Stance: the places", "stance", "stance", ({"highlight": "PT,ES"}, {"highlight": "DE"})),
    ("A profile's three panels: the range", "country?geo=PT&versus=ES", "compared", RANGES),
)
STEPS = 40


def run() -> Iterator[Measurement]:
    """Forty changes of each kind, on the real data."""
    with (
        tempfile.TemporaryDirectory() as home,
        serve(Path(home), "--data", EUROPE, env={"EUROLENS_PREPARE": "0"}) as server,
        chromium() as browser,
    ):
        page = forgetful_page(browser)
        for what, address, card, changes in CASES:
            page.goto(server.url + address)
            times = []
            for step in range(STEPS):
                settle(page)
                page.wait_for_timeout(300)
                times.append(page.evaluate(_ONE_CHANGE, [card, changes[step % len(changes)]]))
            slow, detail = float(np.quantile(times, 0.95)), f"median {np.median(times):.0f} ms"
            yield Measurement(f"{what}, 95th percentile", slow, "ms", at_most=150, detail=detail)
