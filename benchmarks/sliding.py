"""How long a slider takes to redraw, measured in the browser."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.driving import chromium, forgetful_page, serve, settle
from benchmarks.measuring import EUROPE, Measurement, need_chromium

_ONE_STEP = """async ([control, card, key]) => {
    const plot = document.querySelector(`[data-card="${card}"] .js-plotly-plot`);
    const slider = document.querySelector(`[data-card="${card}"] [data-control="${control}"]`);
    const thumb = slider.querySelector("[role=slider]");
    const drawn = new Promise((resolve, reject) => {
        plot.once("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(resolve)));
        setTimeout(() => reject(new Error(`${control} did not redraw ${card}`)), 10000);
    });
    const started = performance.now();
    thumb.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    await drawn;
    return performance.now() - started;
}"""


def slider_redraws(
    *sliders: tuple[str, str, str, str], home: Path | None = None, data: Path = EUROPE
) -> list[Measurement]:
    """For each (description, address, card, control): the 95th percentile from key press to paint.

    Each slider goes ten steps down and back, twice, on the real data.
    """
    need_chromium()
    measurements = []
    with (
        tempfile.TemporaryDirectory() as empty,
        serve(home or Path(empty), "--data", data, env={"EUROLENS_PREPARE": "0"}) as server,
        chromium() as browser,
    ):
        page = forgetful_page(browser)
        for what, address, card, control in sliders:
            page.goto(server.url + address)
            settle(page)
            page.wait_for_timeout(1000)
            keys = (["ArrowLeft"] * 10 + ["ArrowRight"] * 10) * 2
            times = [page.evaluate(_ONE_STEP, [control, card, key]) for key in keys]
            slow, detail = float(np.quantile(times, 0.95)), f"median {np.median(times):.0f} ms"
            measurements.append(
                Measurement(f"{what}, 95th percentile", slow, "ms", at_most=150, detail=detail)
            )
    return measurements
