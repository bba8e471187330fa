import pytest
from hypothesis import HealthCheck, settings

from support.cli import forget_plugins

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _plugins_are_forgotten_after_each_test():
    yield
    forget_plugins()
