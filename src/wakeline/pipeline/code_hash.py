"""A hash of the code that a script runs. Snakemake itself sees only the rule."""

import ast
import hashlib
import re
from functools import cache
from pathlib import Path

from wakeline import bundle

_FIRST_DEFINITION = re.compile(rb"\n\n\n(?:def|class|@)")
_TEMPLATES = (".html", ".css", ".js")


@cache
def _imported_files(file: Path) -> frozenset[Path]:
    names: list[str] = []
    head = _FIRST_DEFINITION.split(file.read_bytes(), maxsplit=1)[0]  # the rest is slow to parse
    for node in ast.parse(head).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    files = set()
    for parts in (name.split(".") for name in names if name.startswith("wakeline.")):
        for depth in range(1, len(parts) + 1):
            stem = bundle.PACKAGE.joinpath(*parts[1:depth])
            files |= {p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()}
    return frozenset(files)


def code_hash(script: Path) -> str:
    """Of `script`, of the package's modules that it imports at any remove, and of their templates.

    A package's templates stand in its folder.
    """
    seen = {script}
    waiting = set(_imported_files(script))
    while waiting:
        seen.add(file := waiting.pop())
        waiting |= _imported_files(file) - seen
    packages = [file.parent for file in seen if file.name == "__init__.py"]
    templates = {
        path for folder in packages for path in folder.glob("*.*") if path.suffix in _TEMPLATES
    }
    digest = hashlib.sha256()
    for file in sorted(seen | templates):
        digest.update(file.read_bytes())
    return digest.hexdigest()
