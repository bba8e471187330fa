"""`ledp attack`."""


def attack() -> None:
    """Not built yet."""
    raise SystemExit(2)
