"""The kinds that begin with `tree.`: INSIKA's and SICCT's messages as fields."""

from tillseal import layout


def spell(node):
    field = {"name": node.name} | ({} if node.tag is None else {"tag": node.tag})
    match node.value:
        case True:
            return field | {"flag": True}
        case int():
            return field | {"integer": str(node.value)}
        case str():
            return field | {"text": node.value}
        case bytes():
            return field | {"bytes": node.value.hex()}
    return field | {"group": [spell(member) for member in node.value]}


def nodes(fields):
    readers = {"flag": bool, "integer": int, "text": str, "bytes": bytes.fromhex, "group": nodes}
    return [
        layout.Field(field["name"], read(field[key]), field.get("tag"))
        for field in fields
        for key, read in readers.items()
        if key in field
    ]


def round_trip(given, _):
    decoded = layout.decode(given["layout"], bytes.fromhex(given["bytes"]))
    fields = [spell(node) for node in decoded]
    if (again := layout.encode(given["layout"], nodes(fields)).hex()) != given["bytes"]:
        raise AssertionError(f"encoded again as {again}")
    return {"fields": fields}


def encode(given, _):
    return layout.encode(given["layout"], nodes(given["fields"])).hex()


KINDS = {"tree.round_trip": round_trip, "tree.encode": encode}
