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
