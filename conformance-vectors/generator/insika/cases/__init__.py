"""The cases of the suite; each module fills one file under insika/."""

from . import audit, client, commands, emulator, examples, objects, records, sales

FILES = {
    "audit": audit,
    "client": client,
    "commands": commands,
    "emulator": emulator,
    "examples": examples,
    "objects": objects,
    "records": records,
    "sales": sales,
}
