"""One module a subject, each with `run() -> Iterator[Measurement]`."""
