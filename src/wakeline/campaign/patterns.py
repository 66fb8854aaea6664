"""File and zone patterns: `{x}`, `{y}` and `{z}` capture numbers, `*` matches anything but `/`."""

import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_NUMBER = r"[-+−m]?(?:\d+(?:[.,p]\d+)?|\.\d+)"
_PLAIN = str.maketrans("−m,p", "--..")
# What systems and spreadsheets leave beside a file.
_LITTER = ("._", "~$", ".~lock", ".DS_Store", "Thumbs.db")
Match = tuple[str, dict[str, float]]  # a file's name, and the numbers captured from it


def _token(names: str) -> re.Pattern[str]:
    return re.compile(rf"(\{{[{names}]\}}|\*)")


@cache
def captured_names(pattern: str, names: str = "xyz") -> list[str]:
    return [token[1] for token in _token(names).findall(pattern) if token != "*"]


@cache
def _regex(pattern: str, names: str) -> re.Pattern[str]:
    parts, previous = [], ""
    for part in filter(None, _token(names).split(pattern)):
        if part == "*":
            parts.append("[^/]*?")
        elif _token(names).fullmatch(part):
            # A star must not swallow the first digits of the number after it, nor leave it an m.
            guard = r"(?<!\d)(?<!\d[.,p])(?!(?<=[^\W_])m)" if previous == "*" else ""
            parts.append(f"{guard}({_NUMBER})")
        else:
            parts.append(re.escape(part))
        previous = part
    return re.compile("".join(parts))


def capture(pattern: str, text: str, names: str = "xyz") -> dict[str, float] | None:
    """The numbers that `pattern` captures from the whole of `text`, or None if it differs."""
    match = _regex(pattern, names).fullmatch(text)
    if match is None:
        return None
    captured: dict[str, float] = {}
    for axis, number in zip(captured_names(pattern, names), match.groups(), strict=True):
        if captured.setdefault(axis, value := float(number.translate(_PLAIN))) != value:
            return None
    return captured


def _candidates(root: Path, start: str, parts: tuple[str, ...], names: str) -> Iterator[str]:
    """Files that match when a capture may be any text, and a letter have either case."""
    part, folder = parts[0], root / start
    if len(parts) > 1 and not _token(names).search(part):
        yield from _candidates(root, f"{start}{part}/", parts[1:], names)
    elif folder.is_dir():
        loose = re.compile(_regex(_token(names).sub("*", part), names).pattern, re.IGNORECASE)
        with os.scandir(folder) as listing:
            entries = sorted((e.name, e.is_dir()) for e in listing if loose.fullmatch(e.name))
        for name, is_folder in entries:
            if is_folder and len(parts) > 1:
                yield from _candidates(root, f"{start}{name}/", parts[1:], names)
            elif not is_folder and len(parts) == 1 and not name.startswith(_LITTER):
                yield start + name


def find_files(pattern: str, root: Path, names: str = "xyz") -> tuple[list[Match], list[str]]:
    """The files that match, and those that nearly do. Names are from `root`, or absolute."""
    path = Path(pattern)
    anchor = Path(path.anchor).as_posix() if path.is_absolute() else ""
    parts, whole = path.parts[path.is_absolute() :], path.as_posix()
    matches, near = [], []
    for name in _candidates(root, anchor, parts, names) if parts else ():
        if (captured := capture(whole, name, names)) is None:
            near.append(name)
        else:
            matches.append((name, captured))
    return matches, near


def nearest_folder(pattern: str, root: Path) -> Path:
    """The deepest existing folder on the way to `pattern`, to show what is there instead."""
    return next(folder for folder in (root / pattern).parents if folder.is_dir())
