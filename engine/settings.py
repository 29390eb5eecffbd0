"""Frozen, validated options. One definition serves controls, address, `--set` and cache key."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

import pandas as pd
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from engine import countries, periods
from engine.errors import SettingsError
from engine.wording import listing

Countries = Annotated[tuple[str, ...], AfterValidator(countries.resolve)]
PeriodText = Annotated[str, BeforeValidator(lambda given: periods.normalise(str(given)))]


def option(
    default: Any,
    title: str,
    description: str = "",
    *,
    labels: Mapping[Any, str] | None = None,
    **bounds: Any,
) -> Any:
    """Declare a field with the words that its control shows.

    `labels` names the choices of a field that has few; `bounds` are pydantic's (`ge`, `le`, ...).
    """
    words: dict[str, Any] = {"labels": {as_text(key): text for key, text in (labels or {}).items()}}
    return Field(default, title=title, description=description, json_schema_extra=words, **bounds)


def as_text(value: object) -> str:
    """A field's value as an address or `--set` writes it."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return ",".join(as_text(item) for item in value)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


class Options(BaseModel):
    """Fields that read from text, write to text, and fail with one clear line."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", validate_default=True, allow_inf_nan=False
    )

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise SettingsError(self._explain(error)) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{**self.model_dump(), **changes})

    def changed(self) -> dict[str, str]:
        """The fields that differ from their defaults, as text that reads back the same."""
        defaults = type(self)()
        return {name: as_text(value) for name, value in self if value != getattr(defaults, name)}

    @field_validator("*", mode="before")
    @classmethod
    def _read_text(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        annotation = cls.model_fields[str(info.field_name)].annotation
        if get_origin(annotation) is tuple:
            return [item.strip() for item in value.split(",") if item.strip()]
        if not value.strip() and type(None) in get_args(annotation):
            return None
        return value.strip()

    @classmethod
    def _explain(cls, error: ValidationError) -> str:
        first = error.errors()[0]
        name = str(first["loc"][0]) if first["loc"] else ""
        if first["type"] == "extra_forbidden":
            return f"There is no setting {name!r}. Choose from {listing(list(cls.model_fields))}."
        reason = first["msg"].removeprefix("Value error, ").rstrip(".")
        if first["type"] != "value_error":
            rule = re.sub(r"^\w+ should", "it should", reason)
            reason = f"{as_text(first['input'])[:60]!r} is not allowed; {rule}"
        if not name:
            return f"{reason[0].upper()}{reason[1:]}."
        return f"{cls.model_fields[name].title or name} ({name}): {reason}."


class ModelSettings(Options):
    """What every model takes. A model redeclares a field to give it another default."""

    country_choices: ClassVar[tuple[str, ...]] = countries.GROUPS["EA"]
    """The countries that the settings drawer offers."""
    fewest_countries: ClassVar[int] = 1

    countries: Countries = option("EA", "Countries")
    start: PeriodText | None = option(None, "From", "Empty: as early as the data allow.")
    end: PeriodText | None = option(None, "To", "Empty: as late as the data allow.")
    effort: Literal["draft", "full"] = option(
        "draft",
        "Effort",
        "A draft uses fewer random draws; a full run uses the paper's.",
        labels={"draft": "Draft", "full": "Full"},
    )
    seed: int = option(0, "Seed", "The same seed gives the same result.", ge=0, le=2**32 - 1)

    @field_validator("countries")
    @classmethod
    def _enough_countries(cls, codes: tuple[str, ...]) -> tuple[str, ...]:
        if len(codes) < cls.fewest_countries:
            raise ValueError(f"choose at least {cls.fewest_countries}, not {len(codes)}")
        return codes

    @model_validator(mode="after")
    def _starts_before_it_ends(self) -> Self:
        first, last = self.span("M")
        if first is not None and last is not None and first > last:
            raise ValueError(f"the start ({self.start}) is after the end ({self.end})")
        return self

    def span(self, frequency: periods.Frequency) -> tuple[pd.Period | None, pd.Period | None]:
        """The sample's ends at a model's frequency, for `frame.loc[first:last]`."""
        first = periods.parse(self.start).asfreq(frequency, "start") if self.start else None
        last = periods.parse(self.end).asfreq(frequency, "end") if self.end else None
        return first, last
