-- Part of both journals since format version 2. docs/formats.md describes it.

CREATE TABLE home (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    -- JSON: which journal this is, how new it is, and in which file it signs.
    content TEXT NOT NULL,
    -- SHA-256 over the content and the state.
    digest BLOB NOT NULL
) STRICT;
