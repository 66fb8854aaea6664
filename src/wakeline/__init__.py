"""Wakeline: from raw wake measurements to datasets, figures and a report.

The public interface is the command line, the YAML files and the results. Of the Python package
only the names in `__all__` are public; every submodule is private and may change.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
