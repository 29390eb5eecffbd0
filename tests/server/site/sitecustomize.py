"""On PYTHONPATH, this swaps the models for two gated ones in the server and all that it starts."""

import sys

if any(argument.startswith("dashboard.") for argument in sys.orig_argv):
    import gated

    gated.install(pages="dashboard.cli" in sys.orig_argv and "worker" not in sys.orig_argv)
