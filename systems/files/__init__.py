"""One reader for every table: from a file's bytes to its cells, numbers and dates."""
