"""Settings for every test. Each module in tests/support may define fixtures."""

from pathlib import Path

from hypothesis import HealthCheck, settings

pytest_plugins = [
    f"tests.support.{path.stem}"
    for path in sorted((Path(__file__).parent / "support").glob("[a-z]*.py"))
]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The engine's tests are short. Run last, they let parallel workers finish together."""
    engine = Path(__file__).parent / "engine"
    items.sort(key=lambda item: item.path.is_relative_to(engine))
