-- From format version 1 to 2. docs/formats.md describes it.

-- NULL in the rows that version 1 stored.
ALTER TABLE receipts ADD COLUMN checksum INTEGER;

-- Finds the receipts of a day.
CREATE INDEX times ON receipts (time);

-- What the journal has learnt about a device that signs.
CREATE TABLE device_notes (
    serial TEXT PRIMARY KEY,
    -- 1 for a key in a file or in the caller's memory.
    is_software INTEGER NOT NULL DEFAULT 0,
    -- JSON: when a device that gives no answer was last tried, how often, and what it said. NULL while it answers.
    silence TEXT
) STRICT;

-- What FinanzOnline has answered, in order. Rows are only ever added.
CREATE TABLE answers (
    position INTEGER PRIMARY KEY,
    -- What stood before /fonws/.
    url TEXT NOT NULL,
    -- JSON: the time, the mode, the participant, the duty, the request without secrets, and the whole answer.
    proof TEXT NOT NULL
) STRICT;

CREATE TRIGGER keep_answers_unchanged BEFORE UPDATE ON answers
BEGIN SELECT RAISE(ABORT, 'answers cannot be changed'); END;

CREATE TRIGGER keep_answers BEFORE DELETE ON answers
BEGIN SELECT RAISE(ABORT, 'answers cannot be deleted'); END;
