"""A table of text cells, which become numbers only when a column is asked for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wakeline.errors import WakelineError, suggest
from wakeline.findings import Finding

_NAME_AND_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")
_MISSING = ["", "nan", "na", "n/a", "#n/a"]


def split_unit(heading: str) -> tuple[str, str | None]:
    """`p [Pa]` and `p (Pa)` as a name and a unit."""
    match = _NAME_AND_UNIT.fullmatch(heading)
    return (match[1], (match[2] or match[3] or "").strip() or None) if match else (heading, None)


@dataclass(frozen=True)
class Table:
    path: Path
    headings: Sequence[str]  # empty without a header
    rows: pl.Series  # a list of cells for each row
    lines: NDArray[np.int64]  # the line of each row, counted from 1
    description: str
    zone: str | None = None
    decimal_comma: bool = False
    findings: tuple[Finding, ...] = ()

    @property
    def width(self) -> int:
        return int(self.rows.list.len().to_numpy().max())

    def unit(self, index: int) -> str | None:
        return split_unit(self.headings[index])[1] if index < len(self.headings) else None

    def label(self, index: int) -> str:
        named = index < len(self.headings) and self.headings[index]
        return f"column '{self.headings[index]}'" if named else f"column {index + 1}"

    def find(self, name: str) -> list[int]:
        """The columns called `name`: exactly, else without their unit, else in any letter case."""
        names = [split_unit(heading)[0] for heading in self.headings]
        for candidates, wanted in (
            (self.headings, name),
            (names, name),
            ([text.casefold() for text in self.headings], name.casefold()),
            ([text.casefold() for text in names], name.casefold()),
        ):
            if found := [i for i, candidate in enumerate(candidates) if candidate == wanted]:
                return found
        return []

    def index(self, column: str | int) -> int:
        """Where a column is, given its name or its number counted from 1."""
        if isinstance(column, int):
            if column > self.width:
                raise WakelineError(
                    f"{self.path}:{self.lines[0]}",
                    f"has no column {column}: it reads as {self.description} with {self.width} "
                    "columns. Check the column numbers in the YAML.",
                )
            return column - 1
        found = self.find(column)
        if len(found) == 1:
            return found[0]
        if found:
            problem = f"has {len(found)} columns named '{column}'. Give the column's number."
        elif self.headings:
            names = (split_unit(heading)[0] for heading in self.headings)
            problem = f"has no column '{column}'. {suggest(column, names)}"
        else:
            problem = f"has no header, so no column '{column}'. Give the column's number."
        raise WakelineError(self.path, problem)

    def require_equal_rows(self) -> None:
        """A row of another length has lost or gained a cell, which shifts the cells after it."""
        lengths = self.rows.list.len().to_numpy()
        usual = len(self.headings) or int(np.bincount(lengths).argmax())
        for row in np.flatnonzero(lengths != usual):
            if lengths[row] < usual or any(c.strip() for c in self.rows[int(row)][usual:]):
                raise WakelineError(
                    f"{self.path}:{self.lines[row]}",
                    f"has {lengths[row]} cells where {usual} are expected. Mend or remove the "
                    "line, or set `skip_lines` if it belongs to a preamble.",
                )

    def _refuse_points(self) -> None:
        """Beside decimal commas, 1.200 could be either of two numbers."""
        grouped = pl.element().str.contains(r"^\s*[-+]?\d{1,3}(\.\d{3})+(,\d+)?\s*$")
        rows = self.rows.list.eval(grouped).list.any().arg_true()
        if len(rows):
            raise WakelineError(
                f"{self.path}:{self.lines[rows[0]]}",
                "has both commas and points in its numbers. Save it without thousands separators.",
            )

    def numbers(self, indices: Sequence[int]) -> NDArray[np.float64]:
        """Rows by columns, with NaN for a blank cell. Any other text is an error."""
        cells = self.rows.list.gather(list(indices), null_on_oob=True).explode()
        values = cells.cast(pl.Float64, strict=False).to_numpy().copy()
        # Only the cells that are not plain numbers take the slow way.
        odd = np.flatnonzero(~np.isfinite(values))
        if odd.size:
            text = cells.gather(odd).fill_null("").str.strip_chars().str.to_lowercase()
            tidy = text.str.replace_all("−", "-").str.replace(r"([\d.])d", "${1}e")
            if self.decimal_comma and tidy.str.contains(r"\d,\d").any():
                self._refuse_points()
                tidy = tidy.str.replace(",", ".")
            values[odd] = tidy.cast(pl.Float64, strict=False).to_numpy()
            bad = odd[~np.isfinite(values[odd]) & ~text.is_in(_MISSING).to_numpy()]
            if bad.size:
                row, column = divmod(int(bad[0]), len(indices))
                raise WakelineError(
                    f"{self.path}:{self.lines[row]}",
                    f"'{cells[int(bad[0])].strip()[:40]}' in {self.label(indices[column])} is not "
                    "a finite number. Mend or blank the cell, or check the columns in the YAML.",
                )
        return values.reshape(len(self.rows), len(indices))
