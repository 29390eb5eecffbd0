"""`python -m benchmarks [SUITE...]`: print each suite's table. Run it on an idle machine."""

import pkgutil
import sys
import traceback
from importlib import import_module

from benchmarks import suites
from benchmarks.measuring import EUROPE, Skipped

HEADING = "| | Measured | Target | Detail | What differs from the peer |\n|---|---|---|---|---|"


def main(names: list[str]) -> None:
    """Run the named suites, or all. One that breaks does not keep the others from running."""
    known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    if unknown := sorted(set(names) - set(known)):
        sys.exit(f"No suite {', '.join(unknown)}. Choose from {', '.join(known)}.")
    if not EUROPE.is_dir():
        sys.exit(
            f"The benchmarks need a complete data folder at {EUROPE}. `eurolens fetch --data DIR` "
            "makes one; set EUROLENS_REFERENCE to the folder that holds it as data/europe."
        )
    failures = [failure for name in names or known for failure in run_suite(name)]
    if failures:
        sys.exit("\n".join(["", *failures]))


def run_suite(name: str) -> list[str]:
    """Print a suite's table, and return a line for each thing that went wrong."""
    print(f"\n## {name.capitalize()}\n\n{HEADING}")
    failures = []
    try:
        for measurement in import_module(f"benchmarks.suites.{name}").run():
            print(measurement.row(), flush=True)
            if not measurement.met:
                failures.append(f"Missed in {name}: {measurement.what}")
    except Skipped as reason:
        print(f"\nThe rest was skipped. {reason}")
    except Exception as error:
        traceback.print_exc()
        failures.append(f"The suite {name} broke off: {error!r}")
    return failures


if __name__ == "__main__":
    main(sys.argv[1:])
