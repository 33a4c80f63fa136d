"""Settings and fixtures that all tests share."""

import json
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def public_data():
    """The folder of public test problems, which is kept beside the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public test problems are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def public_problems(public_data):
    return json.loads((public_data / "problems.json").read_text(encoding="utf-8"))
