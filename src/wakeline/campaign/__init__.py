"""Campaign and tunnel YAML: their models, units and file patterns. Private."""
