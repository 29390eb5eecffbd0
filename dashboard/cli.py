"""The `eurolens` command. A user's mistake is one line and exit code 2."""

import sys

import typer

from dashboard.commands import briefing, changes, estimate, fetch, import_, serve, worker
from engine import EurolensError

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
cli.callback(invoke_without_command=True)(serve.serve)
cli.command()(estimate.estimate)
cli.command()(fetch.fetch)
cli.command("import")(import_.import_)
cli.command()(briefing.briefing)
cli.command()(changes.changes)
cli.command()(worker.worker)


def main() -> None:
    """Run the command line."""
    try:
        sys.exit(cli(prog_name="eurolens", standalone_mode=False))
    except (EurolensError, OSError) as error:
        problem = str(error)
    except typer.Abort:
        sys.exit(130)
    except Exception as error:
        # Typer's usage errors have no public base class, but all of them can word themselves.
        if not hasattr(error, "format_message"):
            raise
        problem = error.format_message()
    print(f"eurolens: {' '.join(problem.split())}", file=sys.stderr)
    sys.exit(2)


if __name__ == "__main__":
    main()
