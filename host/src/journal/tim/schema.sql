-- Format version 1. docs/formats.md describes it.

CREATE TABLE tim (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    state TEXT NOT NULL,
    -- That of the order in the state, if it holds one.
    request_id TEXT,
    spec TEXT
) STRICT;

CREATE TABLE records (
    position INTEGER PRIMARY KEY,
    is_report INTEGER NOT NULL,
    number INTEGER NOT NULL,
    date TEXT,
    request BLOB NOT NULL,
    response BLOB NOT NULL,
    items BLOB,
    profile TEXT,
    request_id TEXT UNIQUE,
    UNIQUE (is_report, number)
) STRICT;

-- Each time that a gap was accepted: the state before, with any order that was given up.
CREATE TABLE gaps (
    position INTEGER PRIMARY KEY,
    state TEXT NOT NULL,
    request_id TEXT
) STRICT;

CREATE TRIGGER keep_records_unchanged BEFORE UPDATE ON records
BEGIN SELECT RAISE(ABORT, 'records cannot be changed'); END;

CREATE TRIGGER keep_records BEFORE DELETE ON records
BEGIN SELECT RAISE(ABORT, 'records cannot be deleted'); END;
