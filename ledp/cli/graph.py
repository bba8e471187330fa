"""`ledp graph`."""


def graph() -> None:
    """Not built yet."""
    raise SystemExit(2)
