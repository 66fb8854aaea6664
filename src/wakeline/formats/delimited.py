"""Text tables with cells set apart by commas, semicolons, tabs or spaces."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median_high

import numpy as np
import polars as pl

from wakeline.errors import WakelineError
from wakeline.findings import info
from wakeline.formats.table import Table, split_unit
from wakeline.formats.text import COMMENT_MARKS, NUMBER

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", " ": "spaces"}
_SAMPLE_ROWS = 25
# A heading in a spaced table: quoted, or a word with perhaps a unit in brackets after it.
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+(?:\[[^\]]*\]|\([^)]*\)))?)')


def recognises(lines: list[str]) -> bool:
    return True


def _split(line: str, separator: str) -> list[str]:
    if separator != " ":
        if '"' not in line:
            return [cell.strip() for cell in line.split(separator)]
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        return [cell.strip() for cell in cells]
    if line.lstrip().startswith(("[", "(")):  # a row of units
        return line.split()
    return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]


def _numeric(cells: list[str]) -> list[bool]:
    return [NUMBER.fullmatch(cell) is not None for cell in cells]


def _separator(sample: list[str]) -> str:
    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    for separator in ("\t", ";"):
        if most(rf"\S.*{separator}"):
            return separator
    spaced_decimal_commas = most(r"^\s*[-+]?\d+(,\d+)?([eE][-+]?\d+)?( +[-+]?\d+(,\d+)?\S*)+\s*$")
    return "," if most(",") and not spaced_decimal_commas else " "


def _first_row(lines: list[str], body: list[int], sample: list[str], separator: str) -> int | None:
    """The index in `body` of the first line that has its numbers where later lines do."""
    sampled = [_split(line, separator) for line in sample]
    usual = median_high(sum(_numeric(cells)) for cells in sampled)
    pattern = next(_numeric(cells) for cells in sampled[::-1] if sum(_numeric(cells)) == usual)
    below_names = False
    for position, index in enumerate(body):
        cells = _split(lines[index], separator)
        numeric, full = _numeric(cells), len(cells) == len(pattern)
        words = [c and not n and p for c, n, p in zip(cells, numeric, pattern, strict=False)]
        # A row of numbers with a word in it is data with a bad cell, unless it could be a header
        # that counts its channels.
        decimals = any(n and not c.isdigit() for c, n in zip(cells, numeric, strict=True))
        damaged = (below_names or decimals) and full and 2 * sum(numeric) > usual - below_names
        if any(numeric) and (damaged or not any(words)) and (len(cells) > 1 or full):
            return position
        below_names = full and not any(numeric) and sum(map(bool, cells)) >= usual
    return None


def _headings(above: list[str], separator: str, width: int) -> list[str]:
    """Names from the lines above the data, with the units of a units row joined to them."""
    plain: list[list[str]] = []
    commented: list[list[str]] = []
    for line in above:
        is_comment = line.lstrip().startswith(COMMENT_MARKS)
        cells = _split(line.lstrip("#%!/ ") if is_comment else line, separator)
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if any(cells) and not line.startswith("sep="):  # a spreadsheet's hint
            (commented if is_comment else plain).append(cells)
    for rows in (plain, commented):
        if rows and len(rows[-1]) == width:
            if len(rows) > 1 and len(rows[-2]) == width and _is_units_row(rows[-1]):
                units = [(split_unit(cell)[1] or cell).strip("-") for cell in rows[-1]]
                pairs = zip(rows[-2], units, strict=True)
                return [f"{split_unit(n)[0]} [{unit}]" if unit else n for n, unit in pairs]
            return rows[-1]
    # Rows of samples may stand under a header that names only their first cells.
    return plain[-1] if plain and len(plain[-1]) > 1 else []


def _is_units_row(cells: list[str]) -> bool:
    unit = r"[\[(].*[\])]|-?|[mck]?m|in|D|[hk]?Pa|mbar|psi|m?s|m/s|K|degC|°C|kg/m\^?3|(in|mm)H2O"
    return all(re.fullmatch(unit, cell) for cell in cells)


def read(path: Path, lines: list[str]) -> Iterator[Table]:
    body = [
        index
        for index, line in enumerate(lines)
        if line.strip(" \t,;") and (not line.lstrip().startswith(COMMENT_MARKS) or "#N/A" in line)
    ]
    # The end of a file is past any preamble.
    sample = [lines[index] for index in body[len(body) // 2 :][-_SAMPLE_ROWS:]]
    separator = _separator(sample)
    first = _first_row(lines, body, sample, separator) if body else None
    if first is None:
        raise WakelineError(
            path, "holds no rows of numbers. Restore it, or narrow `files` so that it is left out."
        )
    data = [lines[index] for index in body[first:]]
    quoted = any('"' in line for line in data)
    if quoted:
        rows = pl.Series([_split(line, separator) for line in data], dtype=pl.List(pl.String))
    elif separator == " ":
        rows = pl.Series(data).str.extract_all(r"\S+")
    else:
        rows = pl.Series(data).str.split(separator)
    cells = _split(data[0], separator)
    width = len(cells) - (not cells[-1] and all(line.rstrip()[-1] == separator for line in data))
    findings = tuple(
        info(
            "line_not_read",
            f"Line {index + 1} holds numbers and text, and was taken as part of the header.",
        )
        for index in body[:first]
        if len(cells := _split(lines[index], separator)) >= width and any(_numeric(cells))
    )
    yield Table(
        path,
        _headings(lines[: body[first]], separator, width),
        rows,
        np.array(body[first:]) + 1,
        f"text separated by {_SEPARATORS[separator]}",
        decimal_comma=separator != ",",
        findings=findings,
    )
