"""No setting can ask a shared server for unbounded work."""

import pytest

from engine import SettingsError, models


@pytest.mark.parametrize("model", models.NAMES)
@pytest.mark.parametrize("absurd", ["100000000000", "-100000000000"])
def test_an_absurd_value_of_any_setting_is_refused_by_name(model, absurd):
    settings = models.load(model).Settings
    for name in settings.model_fields:
        with pytest.raises(SettingsError, match=name):
            settings(**{name: absurd})
