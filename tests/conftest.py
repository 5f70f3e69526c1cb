"""Property tests draw the same examples on every run, and long tests wait for --long."""

import os

import pytest
from hypothesis import HealthCheck, settings

from lsd.workshop.store import FOLDER_VARIABLE

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("deep", settings.get_profile("seeded"), max_examples=1000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


def pytest_addoption(parser):
    parser.addoption(
        "--long", action="store_true", help="also run the statistical studies and the tours of the app"
    )


def pytest_runtest_setup(item):
    if item.get_closest_marker("long") and not item.config.getoption("--long", False):
        pytest.skip("a long test: pass --long")


@pytest.fixture(scope="session", autouse=True)
def data_folder(tmp_path_factory):
    """No test touches the user's own workshop rooms."""
    os.environ[FOLDER_VARIABLE] = str(tmp_path_factory.mktemp("data"))
