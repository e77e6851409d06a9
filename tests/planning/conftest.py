import pytest

import netrel


@pytest.fixture(scope="session")
def nobel():
    return netrel.example("sndlib/nobel-eu").with_availability(links=12 / 13)
