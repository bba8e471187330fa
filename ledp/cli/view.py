"""`ledp view`."""


def view() -> None:
    """Not built yet."""
    raise SystemExit(2)
