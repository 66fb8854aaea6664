"""Published wake models as pure functions. Lengths are over D, speeds over U. Private."""
