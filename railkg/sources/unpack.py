"""Turns a compressed file or an archive into plain files."""

import bz2
import gzip
import lzma
import tarfile
import uuid
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import zstandard

from railkg.errors import Refused
from railkg.sources.reading import File

MAX_DEPTH = 4
MAX_FILES = 10_000
MAX_BYTES = 20 * 2**30
MAX_RATIO = 1000
"""Of unpacked to packed size, past `ANY_RATIO_MB`. RINF XML, the most repetitive real input, reaches about 200."""
ANY_RATIO_MB = 256
_CHUNK = 2**20


def _zstd(stream: IO[bytes]) -> Iterator[bytes]:
    """zstandard's own file reader takes a file that is cut short for a whole one."""
    frame, data = zstandard.ZstdDecompressor().decompressobj(), b""
    while data := data or stream.read(2**10):
        if frame.eof:
            frame = zstandard.ZstdDecompressor().decompressobj()
        yield frame.decompress(data)
        data = frame.unused_data if frame.eof else b""
    if not frame.eof:
        raise EOFError("the file ends before its last block")


def _chunks(stream: IO[bytes] | Any) -> Iterator[bytes]:
    with stream:
        while chunk := stream.read(_CHUNK):
            yield chunk


_COMPRESSIONS: dict[bytes, tuple[str, Callable[[IO[bytes]], Iterator[bytes]]]] = {
    b"\x1f\x8b": (".gz", lambda stream: _chunks(gzip.open(stream))),  # noqa: SIM115 - _chunks closes it
    b"BZh": (".bz2", lambda stream: _chunks(bz2.open(stream))),  # noqa: SIM115
    b"\xfd7zXZ\x00": (".xz", lambda stream: _chunks(lzma.open(stream))),  # noqa: SIM115
    b"\x28\xb5\x2f\xfd": (".zst", _zstd),
}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "in an old Office format, or has a password. Save it as xlsx or CSV, with no password",
    b"7z\xbc\xaf": "a 7z archive. Unpack it, or pack it as a zip",
    b"Rar!\x1a": "a RAR archive. Unpack it, or pack it as a zip",
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, zstandard.ZstdError)


def is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def is_clutter(name: str) -> bool:
    """What an operating system adds to a folder."""
    return any(part == "__MACOSX" or (part.startswith(".") and part.strip(".")) for part in name.split("/"))


def unpack(file: File, scratch: Path, max_bytes: int = MAX_BYTES) -> list[File]:
    return list(_Unpacker(file, scratch, max_bytes).files(file, 0))


class _Unpacker:
    def __init__(self, file: File, scratch: Path, max_bytes: int) -> None:
        self._name, self._scratch, self._max_bytes = file.name, scratch, max_bytes
        self._packed = file.path.stat().st_size
        self._bytes = self._files = 0

    def files(self, file: File, depth: int) -> Iterator[File]:
        try:
            members = self._members(file)
        except (*_DAMAGE, OSError, ValueError) as error:
            if isinstance(error, OSError) and error.strerror and error.errno != 22:
                raise  # the disk's fault, not the file's; a damaged zip can ask for an invalid seek (22)
            raise Refused(f"{file.name} is cut short or damaged ({error}). Download or export it again.") from error
        except (RuntimeError, NotImplementedError) as error:
            raise Refused(f"{file.name} is encrypted, or packed in a way that is not supported. Unpack it.") from error
        if members is None:
            yield file
            return
        if depth == MAX_DEPTH:
            raise Refused(f"{self._name} has archives nested more than {MAX_DEPTH} deep. Unpack it first.")
        for member in members:
            yield from self.files(member, depth + 1)

    def _members(self, file: File) -> list[File] | None:
        with file.path.open("rb") as stream:
            head = stream.read(512)
        for magic, (suffix, chunks) in _COMPRESSIONS.items():
            if head.startswith(magic):
                return [self._extract(file.name.removesuffix(suffix), self._inflated(file, chunks))]
        if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(file.path) as archive:
                self._check(len(archive.infolist()), sum(entry.file_size for entry in archive.infolist()))
                if is_workbook(file.path):  # its reader would not stop at the stated sizes, as zipfile does
                    if damaged := archive.testzip():
                        raise zipfile.BadZipFile(damaged)
                    return None
                if "META-INF/manifest.xml" in archive.namelist() and "mimetype" in archive.namelist():
                    raise Refused(f"{file.name} is an OpenDocument file. Save it as xlsx or CSV.")
                return [
                    self._extract(f"{file.name}/{name}", _chunks(archive.open(entry)))
                    for entry in archive.infolist()
                    if not entry.is_dir() and not is_clutter(name := entry.filename.replace("\\", "/"))
                ]
        for magic, cause in _UNREAD.items():
            if head.startswith(magic):
                raise Refused(f"{file.name} is {cause}.")
        if head[257:262] == b"ustar":
            with tarfile.open(file.path, "r:") as tar:
                return [
                    self._extract(f"{file.name}/{entry.name}", _chunks(tar.extractfile(entry)))
                    for entry in self._listed(tar)
                    if entry.isfile() and not is_clutter(entry.name)
                ]
        return None

    def _inflated(self, file: File, chunks: Callable[[IO[bytes]], Iterator[bytes]]) -> Iterator[bytes]:
        """Held against what has been read so far, as a stream does not state its size."""
        with file.path.open("rb") as stream:
            size = 0
            for chunk in chunks(stream):
                self._check_ratio(size := size + len(chunk), stream.tell())
                yield chunk

    def _listed(self, tar: tarfile.TarFile) -> Iterator[tarfile.TarInfo]:
        for number, entry in enumerate(tar):
            if number > MAX_FILES:  # folders and links count too, as tarfile keeps each in memory
                self._check(files=number)
            yield entry

    def _extract(self, name: str, chunks: Iterator[bytes]) -> File:
        self._check(files=1)
        self._files += 1
        path = self._scratch / uuid.uuid4().hex  # never the member's own name, which could point anywhere
        with path.open("wb") as out:
            for chunk in chunks:
                self._check(size=len(chunk))
                self._bytes += out.write(chunk)
        return File("".join(letter if letter.isprintable() else "_" for letter in name), path)

    def _check(self, files: int = 0, size: int = 0) -> None:
        """Refuse if so much more would pass a limit."""
        if self._files + files > MAX_FILES:
            raise Refused(f"{self._name} holds more than {MAX_FILES:,} files, which is the limit.")
        if self._bytes + size > self._max_bytes:
            limit = f"{self._max_bytes // 2**20:,} MB"
            raise Refused(f"{self._name} unpacks to more than {limit}, which is the limit (RAILKG_MAX_UNPACKED_MB).")
        self._check_ratio(self._bytes + size, self._packed)

    def _check_ratio(self, unpacked: int, packed: int) -> None:
        if unpacked > max(MAX_RATIO * packed, ANY_RATIO_MB * 2**20):
            raise Refused(f"{self._name} unpacks to more than {MAX_RATIO:,} times its size, which is the limit.")
