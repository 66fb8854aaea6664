import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder with `wakes/` and `formats/`. In CI its absence is a failure, not a skip."""
    folder = os.environ.get("WAKELINE_REFERENCE_DATA")
    if folder and (Path(folder) / "wakes").is_dir():
        return Path(folder).resolve()
    if folder or os.environ.get("CI"):
        pytest.fail("WAKELINE_REFERENCE_DATA must name the folder that holds wakes/")
    pytest.skip("WAKELINE_REFERENCE_DATA is not set")
