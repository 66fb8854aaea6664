"""`python -m wakeline`."""

from wakeline.cli import app

app(prog_name="wakeline")
