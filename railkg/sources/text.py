"""The one place where bytes become text: every text file reaches its reader as UTF-8 without a byte-order mark."""

import codecs
import re
import uuid
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from railkg.errors import Refused
from railkg.sources import code_pages
from railkg.sources.reading import File, Reading

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARATION = re.compile(r"\A(\s*)(<\?xml\s[^>]*\?>)")
_DECLARED = re.compile(rb"\A\s*<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_CHUNK = 2**20
_HEAD = 2**16
_SAMPLE_CHUNKS = 4
_STRAY = "railkg-stray-bytes"


def _start(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD)


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2], start[1:200:2]  # UTF-16 without a mark: every other byte of Latin text is zero
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def head(file: File) -> str:
    """The start of a file, decoded well enough to tell its format."""
    return decode(_start(file.path)).lstrip("\ufeff")


def decode(content: bytes) -> str:
    """A short text, such as a query: UTF-8 or what its mark says, and any other byte as Windows-1252."""
    marked = _marked_encoding(content)
    return content.decode(marked or "utf-8", "replace" if marked else _STRAY)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(code_pages.WESTERN, "replace"), error.end


codecs.register_error(_STRAY, _as_western)


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as stream:
        while chunk := stream.read(_CHUNK):
            yield chunk


def _first_line_not_utf8(path: Path) -> int | None:
    decoder, lines = codecs.getincrementaldecoder("utf-8")(), 1
    for chunk in _chunks(path):
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError as error:
            return lines + chunk[: error.start].count(b"\n")
        lines += chunk.count(b"\n")
    return None


def _unmarked_encoding(file: File, line: int, reading: Reading) -> str:
    """For a file that is not UTF-8 from `line` on."""
    sample = b"".join(islice((chunk for chunk in _chunks(file.path) if not chunk.isascii()), _SAMPLE_CHUNKS))
    place, escaped = f"{file.name}, line {line}", sample.decode("utf-8", "surrogateescape")
    strays = len(sample) - len(escaped.encode(errors="ignore"))
    whole = len(escaped) - len(escaped.encode("ascii", "ignore")) - strays
    if whole >= strays:
        reading.report.note("repaired", "UTF-8 file with stray bytes, which were read as Windows-1252", place)
        return _STRAY
    words = code_pages.foreign_words(sample)
    if rival := code_pages.rival(words):
        encoding, word = rival
        shown, western = (word.decode(name, "replace")[:40] for name in (encoding, code_pages.WESTERN))
        raise Refused(
            f"{place}: the text is not UTF-8, and does not look like Windows-1252. A word reads “{western}” in that, "
            f"and “{shown}” in {encoding}. Give --encoding {encoding} or the right one, or save the file as UTF-8."
        )
    what = "file that is not UTF-8, read as Windows-1252 (if names look wrong, give --encoding)"
    examples = b", ".join(sorted(words)[:3]).decode(code_pages.WESTERN, "replace")
    reading.report.note("warning", what, f"{place}: {examples}")
    return code_pages.WESTERN


def _encoding(file: File, start: bytes, reading: Reading) -> str:
    known = _marked_encoding(start) or reading.options.encoding
    if known and known != "utf-8-sig":
        return known
    line = _first_line_not_utf8(file.path)
    if line is None:
        return known or "utf-8"
    declared = _DECLARED.match(start)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return _unmarked_encoding(file, line, reading)


def as_utf8(file: File, reading: Reading, *, unix_lines: bool = False) -> File:
    start = _start(file.path)
    encoding = _encoding(file, start, reading)
    declared = _DECLARED.match(start)
    tidy = not start[:1].isspace() and not (unix_lines and b"\r" in start)
    if encoding == "utf-8" and tidy and (not declared or declared[1].lower() == b"utf-8"):
        return file
    path = reading.scratch / uuid.uuid4().hex
    codec, errors = ("utf-8", _STRAY) if encoding == _STRAY else (encoding, "strict")
    try:
        with (
            file.path.open(encoding=codec, errors=errors, newline=None if unix_lines else "") as source,
            path.open("wb") as out,
        ):
            # An XML declaration names the old encoding, and is an error after white space. Its line breaks stay.
            first = source.read(_CHUNK).lstrip("\ufeff")
            out.write(_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), first).encode())
            while chunk := source.read(_CHUNK):
                out.write(chunk.encode())
    except LookupError as error:
        raise Refused(f"{file.name}: “{encoding}” is not a known text encoding.") from error
    except UnicodeError as error:
        raise Refused(
            f"{file.name} is cut short, or is not text in {encoding}. Save it as UTF-8, or give --encoding."
        ) from error
    return File(file.name, path)
