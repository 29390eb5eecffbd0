"""`eurolens worker`: estimate for a server, on any machine that reaches its Redis."""

from dashboard.commands.logs import start_logging
from dashboard.jobs import workers
from engine import EurolensError
from engine.parallel import thread_count


def worker() -> None:
    """Run estimations for the server that shares EUROLENS_REDIS_URL."""
    if not workers.configured():
        raise EurolensError(f"A worker needs {workers.VARIABLE}, set as on the server.")
    # Imported here, because Celery is an extra.
    from dashboard.jobs.workers import broker
    from dashboard.jobs.workers.worker import Worker

    thread_count()  # a faulty EUROLENS_THREADS fails now, not in someone's run
    with broker.explained():
        broker.client().ping()
    start_logging()
    Worker().serve()
