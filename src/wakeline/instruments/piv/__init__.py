"""PIV: from vector files to one mean field for a case."""
