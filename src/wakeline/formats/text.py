"""Decoding a text file, and telling numbers from words."""

import codecs
import re
from pathlib import Path

from wakeline.errors import WakelineError

COMMENT_MARKS = ("#", "%", "!", "//")
NUMBER = re.compile(r"[-+−]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+−]?\d+)?|nan|inf)", re.IGNORECASE)


def read_lines(path: Path) -> list[str]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise WakelineError(path, f"cannot be read: {error.strerror}.") from error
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
            "is not a text table: it holds binary data. Export it as CSV in UTF-8, or narrow "
            "`files` so that it no longer matches.",
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
