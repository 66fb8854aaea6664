"""What the page carries inside itself, within the size that mail will take."""

import base64
import io
from pathlib import Path
from typing import Any

from PIL import Image

Entry = dict[str, Any]  # what the page needs to show a figure
_LARGEST_PICTURE = 1400  # pixels across
_PICTURES = 17e6  # bytes, once encoded; the rest of the page has to fit into 25 MB beside them
_TABLE = 2e5
_LEAST_SCALE = 0.5  # below it the labels could not be read


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _webp(image: Image.Image, quality: int) -> str:
    image.save(content := io.BytesIO(), "webp", quality=quality, method=2)
    return _address("image/webp", content.getvalue())


def picture_address(image: Image.Image, is_map: bool) -> str:
    """A palette keeps lines crisp and small, but would put false bands into a map."""
    image.thumbnail((_LARGEST_PICTURE, 3 * _LARGEST_PICTURE))
    if is_map:
        return _webp(image, quality=88)
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # The paper comes out of that a shade off white.
    image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
    image.save(content := io.BytesIO(), "png")
    return _address("image/png", content.getvalue())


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
            entry["picture"] = _webp(image, quality=70)
