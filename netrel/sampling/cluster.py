"""The Dask cluster that the environment variable NETREL_SCHEDULER names."""

import os
import threading
from concurrent.futures import Executor
from typing import Any

from netrel.errors import InputError, quoted

VARIABLE = "NETREL_SCHEDULER"

_CONNECT_SECONDS = 3.0
_lock = threading.Lock()
_clients: dict[str, Any] = {}


def cluster_executor() -> Executor | None:
    """The executor of the cluster that NETREL_SCHEDULER names, or None if it names none.

    One connection serves the whole process. Raises `InputError` if the cluster cannot be used.
    """
    address = os.environ.get(VARIABLE, "").strip()
    if not address:
        return None
    with _lock:
        client = _clients.get(address)
        if client is None or client.status != "running":
            client = _clients[address] = _connect(address)
    if not client.nthreads():  # Work would wait for ever.
        raise InputError(
            f"The Dask scheduler at {quoted(address)} has no workers. Start one with dask worker, "
            f"or unset {VARIABLE} to compute on this machine."
        )
    executor: Executor = client.get_executor()
    return executor


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"{VARIABLE} is set, but Dask is not installed. Run pip install 'netrel[dask]', or "
            f"unset {VARIABLE} to compute on this machine."
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {quoted(address)}. Start it, correct {VARIABLE}, or "
            "unset it to compute on this machine."
        ) from error
