"""Reaching a Dask cluster, or saying why it cannot be reached."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from ledp.errors import InputError, clipped

if TYPE_CHECKING:
    from distributed import Client

PATIENCE_SECONDS = 5
_EXAMPLE = "tcp://127.0.0.1:8786"


def require(module: str, needed_by: str) -> None:
    """Say how to get `dask` or `distributed`, if it is missing."""
    if find_spec(module) is None:
        raise InputError(
            f"{needed_by} needs Dask, which comes with the `cluster` extra. "
            'Install it with `pip install ".[cluster]"` in a checkout of ledp.'
        )


@contextmanager
def connected(address: str) -> Iterator["Client"]:
    """A client of the scheduler at `address`, which has at least one worker."""
    require("distributed", "--scheduler")
    _check_address(address)
    from distributed import Client

    try:
        client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {clipped(address)} ({clipped(str(error), 100)}). "
            "Start one with `dask scheduler`, and give --scheduler the address that it prints."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
        except TimeoutError as error:
            raise InputError(
                f"the Dask scheduler at {clipped(address)} has no workers. "
                "Start one with `dask worker ADDRESS`."
            ) from error
        yield client


def _check_address(address: str) -> None:
    try:
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        sound = parts.scheme in ("tcp", "tls", "ws", "wss") and parts.hostname and parts.port
    except ValueError:
        sound = False
    if not sound:
        raise InputError(
            f"{clipped(address)} is not the address of a Dask scheduler. "
            f"Give --scheduler a host and a port, such as {_EXAMPLE}."
        )
