"""`ledp sweep`."""


def sweep() -> None:
    """Not built yet."""
    raise SystemExit(2)
