"""PIV files as frames of vectors. The reader is chosen by a file's content."""

from collections.abc import Iterator
from pathlib import Path

from wakeline.errors import WakelineError
from wakeline.formats.vectors import (
    dantec,
    davis,
    named_arrays,
    pivview,
    plain,
    tecplot_zones,
    text_frames,
    vc7,
)
from wakeline.formats.vectors.frame import Frame, Request

# Each has `recognises` and `read`.
BINARY_FORMATS = (pivview, named_arrays, vc7)
# Each takes the lines above the numbers, and gives their meaning, or None if it is not its make.
TEXT_MAKES = (davis.describe, dantec.describe, tecplot_zones.describe, plain.describe)


def read_frames(path: Path, request: Request) -> Iterator[Frame]:
    """One frame at a time, however many the file holds."""
    try:
        with path.open("rb") as file:
            start = file.read(4096)
        if reader := next((f for f in BINARY_FORMATS if f.recognises(start)), None):
            yield from reader.read(path, request)
        else:
            yield from text_frames.read(path, start, request, TEXT_MAKES)
    except OSError as error:
        raise WakelineError(path, f"cannot be read: {error.strerror or error}.") from error
