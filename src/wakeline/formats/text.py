"""Decoding a text file a block at a time, and telling numbers from words."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from wakeline.errors import WakelineError

COMMENT_MARKS = ("#", "%", "!", "//")
NUMBER = re.compile(r"[-+−]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+−]?\d+)?|nan|inf)", re.IGNORECASE)
BLOCK_BYTES = 2**22


class Block(NamedTuple):
    start: int  # the number of its first line, counted from 1
    lines: list[str]


def decode(path: Path, content: bytes) -> list[str]:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            # Code pages agree on digits, so a wrong guess can only garble a name.
            text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise WakelineError(
            path,
            "holds binary data of no known format. Describe it with `binary`, export it as CSV in "
            "UTF-8, or narrow `files` so that it no longer matches.",
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")


def read_blocks(path: Path, skip_lines: int) -> Iterator[Block]:
    """Whole lines, in at least one block."""
    with path.open("rb") as file:
        content, start = file.read(BLOCK_BYTES), 1
        # UTF-16 cannot be cut at a newline byte.
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            content += file.read()
        while content or start == 1:
            lines = decode(path, content + file.readline())
            skipped = min(max(skip_lines + 1 - start, 0), len(lines))
            yield Block(start + skipped, lines[skipped:])
            content, start = file.read(BLOCK_BYTES), start + len(lines)
