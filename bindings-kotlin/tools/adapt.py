"""Changes the source that UniFFI has generated, in place, where no setting of UniFFI does.

Usage: adapt.py tillseal.kt | Tillseal.swift

In both languages, `describeThrown` describes an exception from the app's own code, since UniFFI
passes only its text. Kotlin also gets all that Java needs, which UniFFI 0.33 cannot generate.
JavaTests.kt checks the result for the whole API.
"""

import re
import sys
from collections.abc import Callable
from pathlib import Path

CONVENIENCES = Path(__file__).parent.parent / "kotlin/src/main/kotlin/tillseal/Conveniences.kt"
THROWS = r"(@Throws\(\w+::class\))?"


def change(source: str, pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> str:
    changed, count = re.subn(pattern, replacement, source, flags=re.MULTILINE)
    if count == 0:
        sys.exit(f"The generated source has nothing like {pattern}")
    return changed


def insert(source: str, after: str, before: str, text: str) -> str:
    """Puts `text` before the first `before` that follows `after`."""
    place = source.index(before, source.index(after))
    return source[:place] + text + source[place:]


def capital(name: str) -> str:
    return name[0].upper() + name[1:]


def overloads_if(parameters: str) -> str:
    return "@JvmOverloads " if " = " in parameters else ""


def functions(source: str) -> str:
    """`Tillseal.verify(file, keys)` and `Journal.open(file)`."""

    def annotate(found: re.Match[str]) -> str:
        static = "@JvmStatic " if found[3] == "constructor" else ""
        return f"    {static}{overloads_if(found[2])}{found[0].lstrip()}"

    facade = '@file:JvmName("Tillseal")\n@file:JvmMultifileClass\n\npackage tillseal'
    source = change(source, r"^package tillseal$", facade)
    call = r"(?:.*\n){1,4}? *UniffiLib\.\w+?_fn_(constructor|func|method)_"
    return change(source, rf"^ +{THROWS} ?fun `\w+`\((.*)(?={call})", annotate)


def constructors(source: str) -> str:
    """`new Audit(keys)`, which declares what it throws."""

    def annotate(found: re.Match[str]) -> str:
        throws = f"@Throws({found[2]}::class) " if found[2] else ""
        return f"    {throws}{overloads_if(found[1])}{found[0].lstrip()}"

    call = r"\s+this\(UniffiWithHandle,\s+uniffiRustCall(?:WithError\((\w+)\))?"
    return change(source, rf"^    constructor\((.*){call}", annotate)


def methods(source: str) -> str:
    """`journal.sale(amounts)`. An override cannot have @JvmOverloads, so each is written out."""
    for owner, body in re.findall(r"(?ms)^public interface (\w+)Interface \{(.*?)^\}", source):
        start = f"open class {owner}:"
        for name, parameters, result in re.findall(r"(?m)^    fun (`\w+`)\((.* = .*)\)(.*)$", body):
            declared = re.search(rf"{THROWS}override fun {name}", source[source.index(start) :])
            throws = (declared and declared[1]) or ""
            each = [parameter.partition(" = ") for parameter in re.split(r", (?=`)", parameters)]
            for count in (index for index, (_, _, default) in enumerate(each) if default):
                given = [parameter for parameter, _, _ in each[:count]]
                values = [it.partition(":")[0] for it in given] + [it[2] for it in each[count:]]
                head = f"fun {name}({', '.join(given)}){result or ': Unit'}"
                overload = f"    {throws} {head} = {name}({', '.join(values)})\n"
                source = insert(source, start, "    protected val handle", overload)
    return source


def callbacks(source: str) -> str:
    """Java's implementations may throw anything, and one with a single method may be a lambda."""

    def annotate(found: re.Match[str]) -> str:
        body, count = re.subn(r"(?m)^    fun ", "    @Throws(Exception::class) fun ", found[2])
        return f"public {'fun ' * (count == 1)}interface {found[1]} {{{body}"

    names = "|".join(re.findall(r"(?m)^open class (\w+)Impl:", source))
    return change(source, rf"^public interface ({names}) \{{((?s:.*?))(?=^\}})", annotate)


def records(source: str) -> str:
    """`new Order(request).withRequestId(id)`, and a getter for each of our extension properties."""
    extensions = re.findall(r"(?m)^val (\w+)\.(\w+): (.+?) get\(\)", CONVENIENCES.read_text())

    def annotate(found: re.Match[str]) -> str:
        name, fields = found[1], found[2]
        members = [
            f"fun with{capital(field)}(`{field}`: {kind}): {name} = copy(`{field}` = `{field}`)"
            for field, kind in re.findall(r"(?m)^    val `(\w+)`: (.+?) = ", fields)
        ]
        constructor = " @JvmOverloads constructor" if members else ""
        members += [
            f"fun get{capital(field)}(): {kind} = {field}"
            for owner, field, kind in extensions
            if owner == name
        ]
        return "\n    ".join([f"data class {name}{constructor}({fields}", *members])

    source = change(source, r"^data class (\w+) \(((?s:.*?)^\)[^{]*\{)", annotate)
    has_default = r"(?=(?:(?!.*\) : ).*\n)*? +val .* = )"
    variant = rf"^(    data class \w+)(\(\n){has_default}"
    return change(source, variant, r"\1 @JvmOverloads constructor\2")


def singletons(source: str) -> str:
    """`SignerSource.software()` in place of `SignerSource.Software.INSTANCE`."""
    for name, parent in re.findall(r"(?m)^    object (\w+) : (\w+)\(\)$", source):
        # `null` is a keyword of Java.
        call = "nullReceipt" if name == "Null" else name[0].lower() + name[1:]
        start = source.index(f"    object {name} : {parent}()")
        factory = f"\n        @JvmStatic fun {call}(): {parent} = {name}"
        companion = r"(?m)^    companion object(?: \{((?s:.*?))\n    \})?$"
        rest = re.sub(
            companion, rf"    companion object {{\1{factory}\n    }}", source[start:], count=1
        )
        source = source[:start] + rest
    return source


def main(path: Path) -> None:
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".swift":
        source = change(source, r"String\(describing: error\)", "describeThrown(error)")
    else:
        source = change(source, r"e\.stackTraceToString\(\)", "describeThrown(e)")
        for step in (functions, constructors, callbacks, methods, records, singletons):
            source = step(source)
    path.write_text(source, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
