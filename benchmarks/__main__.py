"""`python -m benchmarks [SUITE...]`: print each suite's table. Run it on an idle machine."""

import pkgutil
import sys
from importlib import import_module

from benchmarks import suites
from benchmarks.measuring import EUROPE

known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"No suite {', '.join(unknown)}. Choose from {', '.join(known)}.")
if not EUROPE.is_dir():
    sys.exit(f"The benchmarks need the real data in {EUROPE} (or set EUROLENS_REFERENCE).")

missed = 0
for name in sys.argv[1:] or known:
    print(f"\n## {name.capitalize()}\n\n| | Measured | Target | Detail |\n|---|---|---|---|")
    for measurement in import_module(f"benchmarks.suites.{name}").run():
        print(measurement.row(), flush=True)
        missed += not measurement.met
sys.exit(f"\n{missed} targets missed." if missed else 0)
