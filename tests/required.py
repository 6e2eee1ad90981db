"""What a test does when something outside the repository is not there."""

import os

import pytest


def missing(reason):
    """Skip the test, or fail it if XLCOPULA_REQUIRE_ALL=1."""
    stop = pytest.fail if os.environ.get("XLCOPULA_REQUIRE_ALL") == "1" else pytest.skip
    stop(reason)
