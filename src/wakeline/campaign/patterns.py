"""File and zone patterns: `{x}`, `{y}` and `{z}` capture numbers, `*` matches anything but `/`."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+)"


class Match(NamedTuple):
    path: Path
    captured: dict[str, float]


def _token(names: str) -> re.Pattern[str]:
    return re.compile(rf"(\{{[{names}]\}}|\*)")


def captured_names(pattern: str, names: str = "xyz") -> list[str]:
    return [token[1] for token in _token(names).findall(pattern) if token != "*"]


def _regex(pattern: str, names: str) -> re.Pattern[str]:
    parts, previous = [], ""
    for part in filter(None, _token(names).split(pattern)):
        if part == "*":
            parts.append("[^/]*?")
        elif _token(names).fullmatch(part):
            # A star must not swallow the first digits of the number after it.
            guard = r"(?<!\d)(?<!\d\.)" if previous == "*" else ""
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
        if captured.setdefault(axis, float(number)) != float(number):
            return None
    return captured


def _candidates(folder: Path, parts: tuple[str, ...], names: str) -> Iterator[Path]:
    """Files that match when a capture may be any text."""
    if not parts:
        if folder.is_file() or folder.is_symlink():  # a broken link is named when it is read
            yield folder
    elif not _token(names).search(parts[0]):
        yield from _candidates(folder / parts[0], parts[1:], names)
    elif folder.is_dir():
        loose = _regex(_token(names).sub("*", parts[0]), names)
        for child in sorted(folder.iterdir()):
            if loose.fullmatch(child.name):
                yield from _candidates(child, parts[1:], names)


def find_files(pattern: str, root: Path, names: str = "xyz") -> tuple[list[Match], list[Path]]:
    """The files that match, and those that would if their captures were numbers."""
    path = Path(pattern)
    start = Path(path.anchor) if path.is_absolute() else root
    parts = path.parts[1:] if path.is_absolute() else path.parts
    matches, near = [], []
    for file in _candidates(start, parts, names):
        captured = capture("/".join(parts), "/".join(file.parts[len(start.parts) :]), names)
        if captured is None:
            near.append(file)
        else:
            matches.append(Match(file, captured))
    return matches, near


def nearest_folder(pattern: str, root: Path) -> Path:
    """The deepest existing folder on the way to `pattern`, to show what is there instead."""
    return next(folder for folder in (root / pattern).parents if folder.is_dir())
