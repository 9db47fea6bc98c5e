-- From format version 1 to 2. docs/formats.md describes it.

-- NULL in the rows that version 1 stored.
ALTER TABLE receipts ADD COLUMN checksum INTEGER;

-- What the journal has learnt about a device that signs.
CREATE TABLE device_notes (
    serial TEXT PRIMARY KEY,
    -- 1 for a key in a file or in the caller's memory.
    is_software INTEGER NOT NULL DEFAULT 0,
    -- JSON: when a device that gives no answer was last tried, how often, and what it said. NULL while it answers.
    silence TEXT
) STRICT;
