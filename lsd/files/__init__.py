"""Everything that is read from or written to a file, a link or a browser's storage."""
