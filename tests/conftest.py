import pytest
from hypothesis import HealthCheck, settings

from harness.servers import dashboard
from nlcl_app.cli.serve import hold_blas_to_one_thread

hold_blas_to_one_thread()  # the tests already run side by side
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "search", settings.get_profile("seeded"), derandomize=False, max_examples=600
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """gunicorn with two workers, for tests that neither break it nor count its work."""
    with dashboard(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log
