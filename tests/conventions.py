"""The IOOS compliance checker's opinion of a netCDF file."""

from compliance_checker.suite import CheckSuite


def _messages(result):
    yield from result.msgs
    for child in result.children or ():
        yield from _messages(child)


def cf_faults(path):
    """All that it says under CF 1.11, down to mere suggestions, and any check that broke."""
    suite = CheckSuite()
    suite.load_all_available_checkers()
    with suite.load_dataset(str(path)) as dataset:
        results, broken = suite.run_all(dataset, ["cf:1.11"], skip_checks=[])["cf:1.11"]
    assert results
    return [message for result in results for message in _messages(result)] + list(broken)
