"""The programs in a page of Markdown."""

import doctest
import re

from shop import ROOT

GUIDE = ROOT / "docs/python.md"


def blocks(page):
    return re.findall(r"^```(pycon|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def run(page, without=None, **names):
    """Runs them in order, compares the output of each session, and gives what they define."""
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for language, program in blocks(page):
        if without and without in program:
            continue
        if language == "python":
            exec(program, names)
            continue
        session = doctest.DocTestParser().get_doctest(program, names, page.name, page.name, 0)
        result = runner.run(session, clear_globs=False)
        assert result.attempted and not result.failed
        names.update(session.globs)
    return names


def defined(name):
    """What one of the guide's programs defines."""
    (program,) = [text for _, text in blocks(GUIDE) if f"class {name}:" in text]
    exec(program, names := {})
    return names[name]
