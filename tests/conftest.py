import os

for library in ("OPENBLAS", "OMP", "MKL"):  # the tests already run side by side
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from harness.servers import dashboard  # noqa: E402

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
