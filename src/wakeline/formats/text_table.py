"""A table of text cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wakeline.errors import WakelineError
from wakeline.formats.table import Table

_MISSING = ["", "nan", "na", "n/a", "#n/a"]


@dataclass(frozen=True, kw_only=True)
class TextTable(Table):
    rows: pl.Series  # a list of cells for each row
    decimal_comma: bool = False
    ends_in_comment: bool = False

    @property
    def width(self) -> int:
        return int(self.rows.list.len().to_numpy().max())

    def require_equal_rows(self) -> None:
        lengths = self.rows.list.len().to_numpy()
        usual = len(self.headings) or int(np.bincount(lengths).argmax())
        bad = lengths < usual
        if lengths.max() > usual and not self.ends_in_comment:
            bad |= (self.rows.list.slice(usual).list.join("").str.strip_chars() != "").to_numpy()
        if bad.any():
            raise WakelineError(
                f"{self.path}:{self.lines[bad.argmax()]}",
                f"has {lengths[bad.argmax()]} cells where {usual} are expected. Mend or remove the "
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
