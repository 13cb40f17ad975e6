import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "taktik", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("taktik")
os.environ.pop("TAKTIK_DISABLE", None)
