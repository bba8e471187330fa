"""`ledp export`."""


def export() -> None:
    """Not built yet."""
    raise SystemExit(2)
