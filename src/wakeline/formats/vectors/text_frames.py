"""The numbers of a PIV text file, read a block at a time."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from wakeline.errors import WakelineError
from wakeline.formats import delimited, read_tables
from wakeline.formats.table import Layout, split_unit
from wakeline.formats.text import BLOCK_BYTES, NUMBER, Block, decode
from wakeline.formats.vectors import tecplot_zones
from wakeline.formats.vectors.frame import Array, Frame, Make, Request, find_columns, take_validity

_HEAD_BYTES = 2**15
_ROW = re.compile(rf'^[ \t]*"?{NUMBER.pattern}"?[ \t,;]+"?{NUMBER.pattern}', re.IGNORECASE)
_ROW_START = re.compile(rb"^[ \t]*[-+.\d]", re.MULTILINE)
_ZONE = re.compile(rb"^[ \t]*zone\b", re.IGNORECASE | re.MULTILINE)
Describe = Callable[[list[str], Sequence[str], int], Make | None]


class _Run(NamedTuple):
    """Consecutive rows of one zone."""

    zone: int
    promised: int | None  # of the rows in the whole zone, if stated
    line: int
    content: bytes


class _Body(NamedTuple):
    path: Path
    separator: str
    width: int
    make: Make
    indices: list[int]

    def _clean(self, content: bytes) -> list[Array] | None:
        """The fast way, for rows that hold nothing but plain numbers."""
        comma = self.separator != "," and b"," in content
        if comma and b"." in content:
            return None
        if self.separator == " " and (content[:1] == b" " or b"  " in content or b"\n " in content):
            content = re.sub(rb"(?m)^ ", b"", re.sub(rb"  +", b" ", content))
        try:
            table = pl.read_csv(
                content.replace(b",", b".") if comma else content,
                has_header=False,
                separator=self.separator,
                schema={str(i): pl.Float64 for i in range(self.width)},
            )
        except pl.exceptions.PolarsError:
            return None
        # Only a separator that ends each line may leave a column empty.
        blanks = table.null_count().row(0)
        if any(blanks[:-1]) or blanks[-1] not in (0, table.height):
            return None
        return [table.to_series(i).to_numpy() for i in self.indices]

    def columns(self, run: _Run) -> list[Array]:
        if (columns := self._clean(run.content)) is not None:
            return columns
        block = Block(run.line, decode(self.path, run.content))
        headings = self.make.headings if len(self.make.headings) >= self.width - 1 else []
        (table,) = delimited.parts(
            [block], self.separator, path=self.path, headings=headings, description=""
        )
        table.require_equal_rows()
        return list(table.numbers(self.indices).T)


def _blocks(path: Path) -> Iterator[bytes]:
    """Whole lines, in an encoding whose digits are single bytes."""
    with path.open("rb") as file:
        content = file.read(BLOCK_BYTES)
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\n" not in content:
            yield "\n".join(decode(path, content + file.read())).encode() + b"\n"
            return
        while content:
            yield content + file.readline()
            content = file.read(BLOCK_BYTES)


def _runs(blocks: Iterator[bytes], line: int, count: int | None) -> Iterator[_Run]:
    zone, header = 0, b""
    for block in blocks:
        zoned = b"Z" in block or b"z" in block
        starts = [match.start() for match in _ZONE.finditer(block)] if zoned else []
        for i, (start, end) in enumerate(zip([0, *starts], [*starts, len(block)], strict=True)):
            content = block[start:end]
            if i:
                zone, header = zone + 1, b" "
            if header:  # it may go on in the next block
                row = _ROW_START.search(content)
                length = row.start() if row else len(content)
                header, line = header + content[:length], line + content.count(b"\n", 0, length)
                content = content[length:]
                if row:
                    count, header = tecplot_zones.zone_size(header.decode(errors="replace")), b""
            if content and not content.isspace():
                yield _Run(zone, count, line, content)
            line += content.count(b"\n")


def _zones(body: _Body, runs: Iterator[_Run], scattered: bool) -> Iterator[Sequence[Array]]:
    for _, zone in groupby(runs, lambda run: run.zone):
        parts, rows, first = [], 0, next(zone)
        for run in chain([first], zone):
            parts.append(body.columns(run))
            rows += len(parts[-1][0])
            if scattered:
                yield parts.pop()
        if first.promised not in (None, rows):
            raise WakelineError(
                f"{body.path}:{first.line}",
                f"holds {rows} vectors where its header promises {first.promised}. Is it cut "
                "short?",
            )
        if parts:
            yield (
                parts[0] if len(parts) == 1 else list(map(np.concatenate, zip(*parts, strict=True)))
            )


def read(path: Path, request: Request, makes: Sequence[Describe]) -> Iterator[Frame]:
    blocks = _blocks(path)
    block = next(blocks)
    lines = decode(path, block[: block.find(b"\n", _HEAD_BYTES) + 1 or None])
    rows = (i for i in range(request.skip_lines, len(lines)) if _ROW.match(lines[i]))
    if (start := next(rows, None)) is None:
        raise WakelineError(path, "holds no vectors. Restore it, or narrow `files`.")
    above = [line for line in lines[request.skip_lines : start] if line.strip()]
    separator = delimited.find_separator(
        [line for line in lines[start : start + 9] if line.strip()]
    )
    cells = delimited.split_cells(lines[start], separator)
    filled = len(cells) - (not cells[-1])
    headings = delimited.find_headings(above, separator, filled)
    make = next(m for describe in makes if (m := describe(above, headings, filled)))
    columns = find_columns(path, make.headings, make.names, request)
    indices = list(columns.values())
    zones: Iterator[Sequence[Array]]
    if tecplot_zones.is_packed_in_blocks(" ".join(above)):
        zones = (list(t.numbers(indices).T) for t in read_tables(path, Layout(request.skip_lines)))
    elif max(indices) >= len(cells):
        message = f"has no column {max(indices) + 1}: this row has {len(cells)}."
        raise WakelineError(f"{path}:{start + 1}", message)
    else:
        width = len(cells) + (separator == " " and lines[start].endswith(" "))
        rest = block.removeprefix(codecs.BOM_UTF8).split(b"\n", start)[-1]
        runs = _runs(chain([rest], blocks), start + 1, make.vectors)
        zones = _zones(_Body(path, separator, width, make, indices), runs, request.scattered)
    units = {
        role: split_unit(make.names[i] or make.headings[i])[1] if i < len(make.names) else None
        for role, i in columns.items()
    }
    findings = () if {"valid", "invalid"} & set(request.columns) else make.findings
    for numbers in zones:
        values = dict(zip(columns, numbers, strict=True))
        valid = take_validity(values, make.zeros_are_invalid)
        yield Frame(values, units, valid, make.description, make.pulse_interval, findings)
