"""Bytes to labelled columns. Knows no physics. Private."""

from pathlib import Path

from wakeline.formats import delimited, tecplot
from wakeline.formats.table import Table
from wakeline.formats.text import read_lines

# Each has `recognises` and `read`. The first that recognises the content reads it.
FORMATS = (tecplot, delimited)


def read_tables(path: Path, skip_lines: int = 0) -> list[Table]:
    """The tables in a text file: one, or one for each zone."""
    lines = read_lines(path)
    lines[:skip_lines] = [""] * len(lines[:skip_lines])  # blanked, to keep the line numbers
    reader = next(format_ for format_ in FORMATS if format_.recognises(lines))
    return list(reader.read(path, lines))
