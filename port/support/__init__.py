"""Helpers that know no statistics: text, progress, batches and the names of columns. Internal."""
