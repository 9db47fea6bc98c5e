"""Paths, bytes and file objects, as `src/source.rs` takes them."""

import codecs
import locale
import os
import re
import stat
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from io import BufferedReader, BytesIO, FileIO
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from ._errors import FormatError
from ._native import AesKey, Certificate, PublicKey, Receipt
from ._values import one_or_many

_CHUNK = 1 << 18
_LOOKS_LIKE_CONTENT = re.compile(r"[\s\ufeff]*([{<]|\[\s*\"|_R1-|eyJ|MII|-----)|.*\n")
_LOOKS_LIKE_KEY = re.compile(r"[\w+/=:\s\"'-]{32,}", re.ASCII)
_USUAL_ENCODINGS = "ascii", "utf-8", "cp1252", "latin-1"


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


StrPath: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = StrPath | bytes | bytearray | memoryview | Readable
"""A file: its path, its bytes, or an object with `read`. A `str` is always a path."""


@dataclass(frozen=True, repr=False)
class Prepared:
    name: str
    content: bytes | Path | Callable[[], bytes]
    size: int | None


def prepare(source: Source | Receipt | Certificate | PublicKey | AesKey) -> Prepared:
    if isinstance(source, Receipt):
        source = source.qr.encode()
    elif isinstance(source, Certificate | PublicKey):
        source = source.der
    elif isinstance(source, AesKey):
        source = source.to_base64().encode()
    if isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
        return Prepared("<bytes>", content, len(content))
    if isinstance(source, str | os.PathLike):
        return _path(Path(os.fsdecode(source)))
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        name = _printable(name) if isinstance(name, str | os.PathLike) else "<stream>"
        return Prepared(name, _reader(source), _bytes_left(source))
    raise TypeError(f"expected a path, bytes or a file object, not {type(source).__name__}")


def prepare_all(given: object, argument: str) -> list[Prepared]:
    return [_without_secret(one, argument) for one in one_or_many(given) if one is not None]


def _without_secret(source: Any, argument: str) -> Prepared:
    """A mistyped key passes for the name of a missing file, which the error would repeat."""
    prepared = prepare(source)
    may_be_key = argument in ("keys", "aes_key") and isinstance(source, str)
    if may_be_key and _LOOKS_LIKE_KEY.fullmatch(source) and not os.path.lexists(source):
        return Prepared("", Path(f"<the path in {argument}>"), None)
    return prepared


def _path(path: Path) -> Prepared:
    try:
        about = path.stat()
    except (OSError, ValueError):
        about = None
    if about is None and _is_content(str(path)):
        # It may hold a key, so it is not repeated.
        raise FormatError(
            "A str names a file, but this one looks like a file's content. Pass text.encode().",
            "input.read",
            "Ein str benennt eine Datei, dieser ist wohl ihr Inhalt. Nehmen Sie text.encode().",
        )
    size = about.st_size if about and stat.S_ISREG(about.st_mode) else None
    # To the command, "-" is standard input.
    return Prepared(_printable(path), path.absolute() if str(path) == "-" else path, size)


def _is_content(text: str) -> bool:
    with suppress(ValueError):
        return bool(_LOOKS_LIKE_CONTENT.match(text) or AesKey(text))
    return False


def _printable(name: StrPath) -> str:
    return os.fsencode(name).decode(errors="replace")


def _reader(file: Any) -> Callable[[], bytes]:
    """`open(path)` guesses an encoding, and a wrong guess would change what was signed."""
    encoding = getattr(file, "encoding", None)
    if not _may_be_guessed(encoding):
        return partial(_next_chunk, file)
    with suppress(AttributeError, OSError):
        # This fails if text has been read ahead, which the buffer then lacks.
        file.reconfigure(errors=file.errors)
        # The buffer is closed once nothing refers to its file.
        return lambda: _next_chunk(file.buffer)
    return partial(_next_chunk, file, str(encoding), getattr(file, "errors", None) or "strict")


def _may_be_guessed(encoding: Any) -> bool:
    with suppress(LookupError, TypeError):
        guesses = *_USUAL_ENCODINGS, locale.getencoding()
        return any(codecs.lookup(encoding).name == codecs.lookup(one).name for one in guesses)
    return False


def _next_chunk(file: Readable, encoding: str = "utf-8", errors: str = "strict") -> bytes:
    chunk = file.read(_CHUNK)
    if chunk is None:
        raise BlockingIOError("the file object must wait for its data")
    return chunk.encode(encoding, errors) if isinstance(chunk, str) else bytes(chunk)


def _bytes_left(file: Readable) -> int | None:
    """Only where it costs nothing: seeking in a packed or remote file would read all of it."""
    with suppress(OSError, ValueError):
        if isinstance(file, BytesIO):
            return file.getbuffer().nbytes - file.tell()
        if isinstance(file, BufferedReader | FileIO) and file.seekable():
            return os.fstat(file.fileno()).st_size - file.tell()
    return None
