"""The house style: a small TOML file of colours, font, logo, footer and decimal sign."""

import base64
import io
import re
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from PIL import Image
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from dashboard.charts import colours
from dashboard.charts.chart import Chart
from dashboard.render.faults import first_fault
from engine import EurolensError
from engine.storage.home import home

LARGEST_LOGO = 5 * 10**6
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
# Not in a licence's name, nor in a date or a version with several points.
_DECIMAL = re.compile(r"(?<![\d.])(?<!BY )(\d+)\.(\d+)(?!\.?\d)")


def _colour(text: str) -> str:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", text):
        raise ValueError(f"{text[:20]!r} is not a colour such as '#0b5394'")
    return text.lower()


Colour = Annotated[str, AfterValidator(_colour)]


class Colours(BaseModel):
    """Those that a style sets. The others stay ours, or the template's."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    main: Colour = ""
    worry: Colour = ""
    series: tuple[Colour, ...] = Field((), max_length=len(colours.DISTINCT))


class Style(BaseModel):
    """How exports look. With no fields set, it is our own look."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    colours: Colours = Colours()
    font: str = Field("", pattern=r"^[\w .-]*$", max_length=60)
    logo: bytes = b""
    """A PNG."""
    footer: str = Field("", max_length=200)
    decimal: Literal[".", ","] = "."

    @property
    def swaps(self) -> dict[str, str]:
        """From each of our colours that it replaces, to its own."""
        ours = (colours.BLUE, colours.RED, *colours.DISTINCT)
        own = (self.colours.main, self.colours.worry, *self.colours.series)
        return {old: new for old, new in zip(ours, own, strict=False) if new}

    def colour(self, ours: str) -> str:
        """One of our colours in this style."""
        return self.swaps.get(ours, ours)

    def words(self, text: str) -> str:
        """Computed words with this decimal sign. Typed words are left as they are."""
        if self.decimal == ".":
            return text
        return _DECIMAL.sub(r"\1,\2", _THOUSANDS.sub("\u202f", text))

    def worded(self, chart: Chart) -> Chart:
        """A chart with this decimal sign in the words around it."""
        texts: dict[str, Any] = {
            name: self.words(getattr(chart, name))
            for name in ("title", "unit", "message", "note", "source")
        }
        return replace(chart, caveats=tuple(map(self.words, chart.caveats)), **texts)

    def logo_size(self, height: float) -> tuple[float, float]:
        """Its width and height in a strip of this height. A very wide one is set smaller."""
        wide, high = Image.open(io.BytesIO(self.logo)).size
        scale = min(height / high, 5 * height / wide)
        return scale * wide, scale * high


PLAIN = Style()


def house_style(path: Path | None = None) -> Style:
    """From this file, or else from `style.toml` in the home folder if there is one."""
    if path is None:
        path = home() / "style.toml"
        if not path.exists():
            return PLAIN
    try:
        return read_style(path.read_bytes(), path.name, path.parent)
    except OSError as error:
        raise EurolensError(f"The style file {path} cannot be read: {error.strerror}.") from None


def read_style(content: bytes, name: str, folder: Path | None = None) -> Style:
    """An uploaded file has no `folder`, so its logo cannot name a file on this machine."""
    try:
        given = tomllib.loads(content.decode("utf-8-sig"))
        if "logo" in given:
            given["logo"] = _logo(str(given["logo"]), folder)
        return Style.model_validate(given)
    except ValidationError as error:
        cause = first_fault(error)
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError) as error:
        cause = f"it is not TOML ({error})"
    except ValueError as error:
        cause = str(error)
    raise EurolensError(f"The style file {name[:80]} cannot be used: {cause}.")


def _logo(given: str, folder: Path | None) -> bytes:
    inline = given.startswith("data:")
    if not inline and folder is None:
        raise ValueError("an uploaded style must hold its logo as a data: address")
    try:
        if inline or folder is None:
            content = base64.b64decode(given.partition(",")[2])
        else:
            content = (folder / given).read_bytes()
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            if len(content) > LARGEST_LOGO or image.width * image.height > 5 * LARGEST_LOGO:
                raise ValueError("too large")
            image.thumbnail((1000, 1000))
            image.convert("RGBA").save(png := io.BytesIO(), "PNG")
    except Exception:
        raise ValueError(
            f"its logo {given[:40]!r} is missing, or not a PNG or JPEG of at most 5 MB"
        ) from None
    return png.getvalue()
