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
_CHUNK = 2**20


def _zstd(path: Path) -> Iterator[bytes]:
    """zstandard's own file reader takes a file that is cut short for a whole one."""
    frame = zstandard.ZstdDecompressor().decompressobj()
    with path.open("rb") as stream:
        data = b""
        while data := data or stream.read(2**12):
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


_COMPRESSIONS: dict[bytes, tuple[str, Callable[[Path], Iterator[bytes]]]] = {
    b"\x1f\x8b": (".gz", lambda path: _chunks(gzip.open(path))),  # noqa: SIM115 - _chunks closes it
    b"BZh": (".bz2", lambda path: _chunks(bz2.open(path))),  # noqa: SIM115
    b"\xfd7zXZ\x00": (".xz", lambda path: _chunks(lzma.open(path))),  # noqa: SIM115
    b"\x28\xb5\x2f\xfd": (".zst", _zstd),
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, zstandard.ZstdError)


def is_workbook(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def is_clutter(name: str) -> bool:
    """What an operating system adds to a folder."""
    return any(part == "__MACOSX" or (part.startswith(".") and part.strip(".")) for part in name.split("/"))


def unpack(file: File, scratch: Path, max_bytes: int = MAX_BYTES) -> list[File]:
    return list(_Unpacker(file.name, scratch, max_bytes).files(file, 0))


class _Unpacker:
    def __init__(self, name: str, scratch: Path, max_bytes: int) -> None:
        self._name, self._scratch, self._max_bytes = name, scratch, max_bytes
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
                return [self._extract(file.name.removesuffix(suffix), chunks(file.path))]
        if head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(file.path):
            with zipfile.ZipFile(file.path) as archive:
                return [
                    self._extract(f"{file.name}/{name}", _chunks(archive.open(entry)))
                    for entry in archive.infolist()
                    if not entry.is_dir() and not is_clutter(name := entry.filename.replace("\\", "/"))
                ]
        if head[257:262] == b"ustar":
            with tarfile.open(file.path, "r:") as tar:
                return [
                    self._extract(f"{file.name}/{entry.name}", _chunks(tar.extractfile(entry)))
                    for entry in tar
                    if entry.isfile() and not is_clutter(entry.name)
                ]
        return None

    def _extract(self, name: str, chunks: Iterator[bytes]) -> File:
        self._files += 1
        if self._files > MAX_FILES:
            raise Refused(f"{self._name} holds more than {MAX_FILES:,} files, which is the limit.")
        path = self._scratch / uuid.uuid4().hex  # never the member's own name, which could point anywhere
        with path.open("wb") as out:
            for chunk in chunks:
                self._bytes += out.write(chunk)
                if self._bytes > self._max_bytes:
                    raise Refused(
                        f"{self._name} unpacks to more than {self._max_bytes // 2**20:,} MB, "
                        "which is the limit (RAILKG_MAX_UNPACKED_MB)."
                    )
        return File(name, path)
