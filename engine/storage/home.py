"""What the environment decides: where the data folder and the store are, and numeric limits."""

import os
from pathlib import Path

from platformdirs import user_data_path

from engine.errors import EurolensError, SettingsError


def home() -> Path:
    """`EUROLENS_HOME`, or the platform's folder for a user's application data."""
    given = os.environ.get("EUROLENS_HOME")
    return Path(given).expanduser().absolute() if given else user_data_path("eurolens", False)


def default_data_folder() -> Path:
    """The data folder used when none is named."""
    return home() / "data"


def private_folder(path: Path) -> Path:
    """Create a folder that only its owner can enter: whoever can write to a cache can run code."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        path.chmod(0o700)
    except OSError as error:
        raise EurolensError(
            f"Cannot use the folder {path}: {error.strerror}. Set EUROLENS_HOME to one of your own."
        ) from None
    return path


def whole_number(variable: str, default: int) -> int:
    """A positive number from an environment variable."""
    text = os.environ.get(variable) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise SettingsError(f"{variable} must be a whole number from 1, not {text!r}.")
    return int(text)
