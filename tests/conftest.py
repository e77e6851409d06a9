import sys

import pytest
from hypothesis import HealthCheck, settings

# Seeded, and with no deadline, since a first call compiles its kernel.
settings.register_profile(
    "netrel",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("netrel")


@pytest.fixture(autouse=True)
def main_module(monkeypatch):
    """Streamlit makes its script ``__main__``, which a process spawned later would run again."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
