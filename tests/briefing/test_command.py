"""`eurolens briefing`."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.driving import find_chromium
from tests.briefing.reading import sheets, slides, words


@pytest.fixture
def eurolens(eurolens):
    """A thread can hold one Playwright, and the browser tests' may be open on this one."""
    with ThreadPoolExecutor(1) as thread:
        yield lambda *arguments: thread.submit(eurolens, *arguments).result()


@pytest.mark.skipif(not find_chromium(), reason="no Chromium on the path (or set EUROLENS_CHROME)")
def test_a_saved_briefing_is_remade_on_todays_data(eurolens, saved, tmp_path):
    done = eurolens("briefing", "--from", saved, "--out", tmp_path / "deck.pptx", "--pictures")
    assert (done.code, done.err) == (0, "")
    content = (tmp_path / "deck.pptx").read_bytes()
    slide = slides(content)[1]
    assert slide.shapes.title.text == "Prices drift apart"
    assert next(s for s in slide.shapes if s.name == "Figure").image.size[0] > 2000
    assert "Data to March 2005" not in words("pptx", content, notes=True)


def test_a_figure_that_cannot_be_made_is_named_and_the_rest_goes_out(eurolens, saved, tmp_path):
    changed, out = tmp_path / "changed.json", tmp_path / "numbers.xlsx"
    changed.write_text(saved.read_text().replace("start=2005", "start=2090"))
    done = eurolens("briefing", "--from", changed, "--out", out)
    assert (done.code, "1 of 2" in done.out) == (0, True)
    assert "Prices drift apart: No indicator can be computed" in done.err
    assert "Prices drift apart: No indicator" in words("xlsx", out.read_bytes())
    assert [sheet.title[:2] for sheet in sheets(out.read_bytes())] == ["Co", "1 "]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--out", "deck.pdf"], "must end in .pptx"),
        (["--out", "deck.xlsx", "--country", "UK"], "'UK' is not the code of a euro-area member"),
        (["--out", "deck.xlsx", "--from", "lost.json"], "lost.json"),
        (["--out", "deck.html"], "needs Chrome"),
        (["--out", "deck.docx", "--pictures"], "needs Chrome"),
        (["--out", "deck.docx", "--versus", "ES"], "--versus needs --country"),
        (["--out", "deck.docx", "--country", "PT", "--versus", "XX"], "'XX' is not the code"),
        (["--out", "deck.docx", "--style", "lost.toml"], "style file lost.toml cannot be read"),
        (["--out", "deck.pptx", "--template", __file__], "template test_command.py is not"),
    ],
)
def test_a_mistake_is_one_line(eurolens, arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EUROLENS_CHROME", str(tmp_path / "no-chrome"))
    done = eurolens("briefing", *arguments)
    assert (done.code, done.err.count("\n")) == (2, 1)
    assert cause in done.err
    assert not list(tmp_path.glob("deck.*"))
