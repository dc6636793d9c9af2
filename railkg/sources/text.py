"""The one place where bytes become text: every text file reaches its reader as UTF-8 without a byte-order mark."""

import codecs
import re
import uuid
from pathlib import Path

from railkg.errors import Refused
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
    start = _start(file.path)
    return start.decode(_marked_encoding(start) or "utf-8", errors="replace")


def decode(content: bytes) -> str:
    """A short text, such as a query, by the same rules as a file."""
    try:
        return content.decode(_marked_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _first_line_not_utf8(path: Path) -> int | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    lines = 1
    with path.open("rb") as stream:
        try:
            while chunk := stream.read(_CHUNK):
                decoder.decode(chunk)
                lines += chunk.count(b"\n")
        except UnicodeDecodeError as error:
            return lines + chunk[: error.start].count(b"\n")
    return None


def _encoding(file: File, start: bytes, reading: Reading) -> str:
    if known := _marked_encoding(start) or reading.options.encoding:
        return known
    line = _first_line_not_utf8(file.path)
    if line is None:
        return "utf-8"
    declared = _DECLARED.match(start)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    what = "file that is not UTF-8, read as Windows-1252 (if names look wrong, give --encoding)"
    reading.report.note("warning", what, f"{file.name}, line {line}")
    return "cp1252"


def as_utf8(file: File, reading: Reading) -> File:
    start = _start(file.path)
    encoding = _encoding(file, start, reading)
    declared = _DECLARED.match(start)
    if encoding == "utf-8" and not start[:1].isspace() and (not declared or declared[1].lower() == b"utf-8"):
        return file
    path = reading.scratch / uuid.uuid4().hex
    try:
        with file.path.open(encoding=encoding, newline="") as source, path.open("wb") as out:
            # An XML declaration names the old encoding, and is an error after white space. Its line breaks stay.
            out.write(_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), source.read(_CHUNK)).encode())
            while chunk := source.read(_CHUNK):
                out.write(chunk.encode())
    except LookupError as error:
        raise Refused(f"{file.name}: “{encoding}” is not a known text encoding.") from error
    except UnicodeError as error:
        raise Refused(
            f"{file.name} is cut short, or is not text in {encoding}. Save it as UTF-8, or give --encoding."
        ) from error
    return File(file.name, path)
