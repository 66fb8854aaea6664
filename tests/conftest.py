import gc
import math
import os
from collections import Counter

import pytest
from fetch_reference_data import reference_folder
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from wakeline.analysis.model_comparison import deficit_models
from wakeline.examples.catalogue import all_examples, published_files, size_text

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")
# Hypothesis also draws the constants of our loaded modules, so its examples would depend on which
# tests ran before. It has no setting against that.
providers.is_local_module_file = lambda _: False

# The tests that run whole campaigns start first, so that no worker is left alone with one.
SLOW_FIRST = ("tests/runs/", "tests/test_docs.py", "tests/compatibility/", "tests/report/")


def pytest_addoption(parser):
    parser.addoption("--long-studies", action="store_true", help="more trials in random tests")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(SLOW_FIRST))


def pytest_collection_finish():
    """As in the workflow's workers, spare the garbage collector the libraries' objects."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def trial_count(pytestconfig):
    """Choose between a statistical test's usual number of trials and that of a long study."""
    return lambda usual, long: long if pytestconfig.getoption("--long-studies") else usual


@pytest.fixture
def uncalibrated_models(monkeypatch):
    """Leave out the wake models' calibration, which is a sixth of a small case's time."""
    monkeypatch.setattr(deficit_models, "MIN_STATIONS", math.inf)


def pytest_terminal_summary(terminalreporter):
    """Say why tests were skipped, once for each reason."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"Skipped {count} test(s): {reason}", yellow=True)


def _skip_outside_ci(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def reference_data():
    """The folder with `wakes/` and `formats/`. In CI a missing file is a failure, not a skip."""
    folder = reference_folder()
    if missing := [file for file in published_files() if not (folder / file.name).is_file()]:
        _skip_outside_ci(
            f"{folder} lacks {len(missing)} public files ({size_text(missing)}). Fetch them with "
            "`make reference-data`, or `python tools/fetch_reference_data.py`."
        )
    return folder


@pytest.fixture(scope="session")
def raw_files_of(reference_data):
    """Find the folder of an example's raw files. Those of a converted set may be absent."""
    examples = all_examples()

    def find(name):
        folder, conversion = reference_data / "wakes" / name, examples[name].conversion
        if conversion and not (folder / conversion.file).is_file():
            _skip_outside_ci(
                f"{folder / conversion.file} is absent and cannot be downloaded. "
                f"`wakeline example {name}` says how to make it."
            )
        return folder

    return find
