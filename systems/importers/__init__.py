"""Other tools' files, turned into the tables of an ordinary case. Each format's `read` returns a `Draft`."""
