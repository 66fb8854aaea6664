"""What the page carries inside itself, within the size that mail will take."""

import base64
import io
from pathlib import Path

from PIL import Image

from wakeline.report.figures import Entry

_PICTURES = 17e6  # bytes, once encoded; the rest of the page has to fit into 25 MB beside them
_TABLE = 2e5
_LEAST_SCALE = 0.5  # below it the labels could not be read


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def table_address(results: Path, name: str) -> str:
    """A small table travels with the page; a large one is linked."""
    path = results / name
    return _address("text/csv", path.read_bytes()) if path.stat().st_size < _TABLE else name


def fit_pictures(entries: list[Entry]) -> None:
    """If the pictures are too many, make them coarser. The files in figures/ stay as they are."""
    originals = [entry["picture"] for entry in entries]
    for scale in (0.8, 0.65, _LEAST_SCALE):
        if sum(len(entry["picture"]) for entry in entries) < _PICTURES:
            return
        for entry, original in zip(entries, originals, strict=True):
            image = Image.open(io.BytesIO(base64.b64decode(original.partition(",")[2]))).convert(
                "RGB"
            )
            image.thumbnail((scale * image.width, scale * image.height))
            image.save(smaller := io.BytesIO(), "webp", quality=70, method=2)
            entry["picture"] = _address("image/webp", smaller.getvalue())
