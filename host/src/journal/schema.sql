-- Format version 1. docs/formats.md describes it.

CREATE TABLE register (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    state TEXT NOT NULL,
    is_backup INTEGER NOT NULL,
    -- Counts changes to the devices, so that an open journal knows when to read them again.
    devices_version INTEGER NOT NULL,
    aes_key TEXT,
    aes_key_file TEXT
) STRICT;

CREATE TABLE devices (
    serial TEXT PRIMARY KEY,
    -- DER: the certificate, or a closed system's public key.
    key BLOB NOT NULL,
    -- A JSON array of base64.
    issuers TEXT NOT NULL,
    -- 0 for a key that came with an import, and that nobody vouched for.
    vouched INTEGER NOT NULL DEFAULT 1,
    -- Its place among the devices that sign. NULL if it only signed earlier receipts.
    rank INTEGER,
    algorithm TEXT,
    spec TEXT,
    software_key TEXT,
    -- JSON: the code, whether it is a fault, and both wordings of why it last failed to sign.
    failure TEXT
) STRICT;

CREATE TABLE receipts (
    position INTEGER PRIMARY KEY,
    jws TEXT NOT NULL,
    -- NULL only where an imported receipt has no number, or repeats one.
    receipt_id TEXT UNIQUE,
    time TEXT,
    serial TEXT,
    purposes TEXT NOT NULL DEFAULT '',
    time_held INTEGER NOT NULL DEFAULT 0,
    -- How many receipts before it belong to the same booking.
    preceding INTEGER NOT NULL DEFAULT 0,
    request_id TEXT,
    record TEXT
) STRICT;

CREATE UNIQUE INDEX requests ON receipts (request_id) WHERE request_id IS NOT NULL;

CREATE TRIGGER keep_receipts_unchanged BEFORE UPDATE ON receipts
BEGIN SELECT RAISE(ABORT, 'receipts cannot be changed'); END;

CREATE TRIGGER keep_receipts BEFORE DELETE ON receipts
BEGIN SELECT RAISE(ABORT, 'receipts cannot be deleted'); END;
