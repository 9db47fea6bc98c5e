-- From format version 1 to 2. docs/formats.md describes it.

-- NULL in the rows that version 1 stored.
ALTER TABLE records ADD COLUMN checksum INTEGER;

-- Finds the records of a day.
CREATE INDEX dates ON records (date);
