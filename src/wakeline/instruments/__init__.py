"""Labelled columns to velocity statistics at points. Private."""
