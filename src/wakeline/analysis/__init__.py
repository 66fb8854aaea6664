"""Dataset in, dataset out: one module for each question. Private."""
