"""Prints the installed package's public API for api/python.txt, from its sources and its stubs."""

import re
from collections.abc import Iterator

import griffe

# Their arguments come from the compiled half, so users do not call them.
MADE_INSIDE = {"Journal", "Report", "Table"}
Kind = griffe.ParameterKind


def signature(function: griffe.Function) -> str:
    words, before = [], None
    for one in function.parameters:
        if before is Kind.positional_only and one.kind is not before:
            words.append("/")
        if one.kind is Kind.keyword_only and before not in (one.kind, Kind.var_positional):
            words.append("*")
        stars = {Kind.var_positional: "*", Kind.var_keyword: "**"}.get(one.kind, "")
        words.append(stars + typed(one.name, one.annotation, None if stars else one.default))
        before = one.kind
    ending = ["/"] if before is Kind.positional_only else []
    return f"({', '.join(words + ending)}) -> {function.returns}"


def typed(name: str, annotation: object, value: object) -> str:
    return name + (f": {annotation}" if annotation else "") + (f" = {value}" if value else "")


def describe(path: str, thing: griffe.Object) -> Iterator[str]:
    decorators = "".join(f"@{one.value} " for one in getattr(thing, "decorators", []))
    if isinstance(thing, griffe.Function):
        yield f"{decorators}def {path}{signature(thing)}"
    elif isinstance(thing, griffe.Attribute):
        # A default of a dataclass shows in its `__init__`.
        is_worked_out = "instance-attribute" in thing.labels or path.endswith("__version__")
        line = typed(path, thing.annotation, None if is_worked_out else thing.value)
        yield f"@property {line}" if "property" in thing.labels else line
    elif isinstance(thing, griffe.Class):
        bases = f"({', '.join(map(str, thing.bases))})" if thing.bases else ""
        yield f"{decorators}class {path}{bases}"
        for name, member in sorted(thing.members.items()):
            is_inner = name == "__init__" and member.lineno and thing.name in MADE_INSIDE
            if (name[0] != "_" or name.endswith("__")) and not is_inner and name != "__reduce__":
                yield from describe(f"{path}.{name}", member)


def exported(module: griffe.Module) -> Iterator[str]:
    for name in sorted({*map(str, module.exports), *{"__version__"} & module.members.keys()}):
        member = module[name].final_target if module[name].is_alias else module[name]
        path = f"{module.path}.{name}"
        yield from exported(member) if member.is_module else describe(path, member)


def private_aliases(module: griffe.Module) -> Iterator[tuple[str, str]]:
    for name, member in module.members.items():
        if member.is_alias:
            continue
        if member.is_module:
            yield from private_aliases(member)
        elif member.is_attribute and str(member.annotation) == "TypeAlias":
            yield name, f"type {name} = {member.value}"


package = griffe.load("tillseal", allow_inspection=False)
text, aliases = "\n".join(exported(package)), dict(private_aliases(package))
# Signatures also name aliases that are not exported.
while used := [name for name in sorted(aliases) if re.search(rf"(?<![\w.]){name}\b", text)]:
    text += "".join(f"\n{aliases.pop(name)}" for name in used)
print(text)
