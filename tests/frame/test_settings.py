"""What all models' settings have in common."""

import pytest

from dashboard.pages import PAGES
from engine import SettingsError, countries, divergence, models
from engine.settings import as_text


@pytest.mark.parametrize("model", models.NAMES)
def test_settings_read_back_from_text(model):
    settings = models.load(model).Settings(seed=7)
    assert type(settings)(**{name: as_text(value) for name, value in settings}) == settings
    assert settings.changed() == {"seed": "7"}


@pytest.mark.parametrize("model", models.NAMES)
def test_no_parameter_is_both_a_setting_and_part_of_the_view(model):
    fields = models.load(model).Settings.model_fields
    assert {"start", "end", "seed", "countries", "effort"} <= set(fields)
    assert not set(fields) & set(PAGES[model].view.model_fields)


def test_countries_are_a_set_and_take_groups_and_iso_codes():
    assert divergence.Settings(countries="it, gr,DE").countries == ("DE", "EL", "IT")
    assert divergence.Settings(countries="EA19,HR").countries == countries.GROUPS["EA20"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"countries": "DE,XX,FR"}, "'XX' is not a country code"),
        ({"countries": "DE"}, "at least 3"),
        ({"start": "2020", "end": "2010"}, "after the end"),
        ({"start": "2020-13"}, "2020-13"),
        ({"seed": "-1"}, "Seed"),
        ({"measure": "range"}, "'range' is not allowed"),
        ({"colour": "red"}, "no setting 'colour'"),
    ],
)
def test_an_impossible_setting_is_named(values, words):
    with pytest.raises(SettingsError, match=words):
        divergence.Settings(**values)
