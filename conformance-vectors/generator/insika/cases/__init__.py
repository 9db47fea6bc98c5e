"""The cases of the suite; each module fills one file under insika/."""

from . import audit, client, commands, emulator, examples, journal, objects, records, sales

FILES = {
    "audit": audit,
    "client": client,
    "commands": commands,
    "emulator": emulator,
    "examples": examples,
    "journal": journal,
    "objects": objects,
    "records": records,
    "sales": sales,
}
