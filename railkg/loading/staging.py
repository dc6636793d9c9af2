"""Puts the input of a load into its work folder, where a worker on another machine finds it too."""

import codecs
import errno
import hashlib
import uuid
import zipfile
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.conf import settings

from railkg.errors import Refused
from railkg.loading import progress
from railkg.loading.planning import digest
from railkg.sources import download, formats, unpack
from railkg.sources.reading import Options
from railkg.sources.timetable import check_zone

MAX_NAME = 100
_CHUNK = 2**20

Staged = dict[str, Any]


def check_name(name: str) -> str:
    name = name.strip()
    if not name.strip(".") or len(name) > MAX_NAME or "/" in name or not name.isprintable():
        raise Refused(f"“{name[:MAX_NAME]}” cannot name a dataset. Use 1 to {MAX_NAME} characters, with no slash.")
    return name


def reader_options(format: str = "", encoding: str = "", timezone: str = "", columns: Iterable[str] = ()) -> Options:
    """Check the options as a user wrote them. A column is `ours=HEADING`."""
    pairs = [column.partition("=") for column in columns]
    if not all(ours.strip() and theirs.strip() for ours, _, theirs in pairs):
        raise Refused("Give a column as NAME=HEADING, such as train=Zugnummer.")
    mapping = {ours.strip().lower(): theirs.strip() for ours, _, theirs in pairs}
    formats.check_columns(list(mapping))
    try:
        codecs.lookup(encoding or "utf-8")
    except (LookupError, ValueError) as error:
        raise Refused(f"“{encoding}” is not a known text encoding.") from error
    return Options(formats.format_name(format), encoding, timezone and check_zone(timezone, "--timezone"), mapping)


def _limit() -> int:
    return settings.RAILKG_MAX_UPLOAD_MB * 2**20


def stage_chunks(work: Path, file_name: str, chunks: Iterable[bytes]) -> Staged:
    path = work / f"input-{uuid.uuid4().hex}"
    with path.open("wb") as out:
        for chunk in chunks:
            out.write(chunk)
            if out.tell() > _limit():
                limit = f"{settings.RAILKG_MAX_UPLOAD_MB:,} MB"
                raise Refused(f"{file_name} is larger than {limit}, which is the limit (RAILKG_MAX_UPLOAD_MB).")
    return staged(path, file_name)


def stage(work: Path, source: str) -> Staged:
    """A file, a folder or a URL, as given on the command line."""
    target = work / f"input-{uuid.uuid4().hex}"
    if download.is_url(source):
        with progress.stage(work, f"Downloading {download.file_name(source)}") as report:
            download.download(source, target, _limit(), report)
        return staged(target, download.file_name(source)) | {"origin": download.public_form(source)}
    path = Path(source).expanduser()
    try:
        if path.is_dir():
            _zip(path, target)
            return staged(target, path.resolve().name)
        with path.open("rb") as stream:
            return stage_chunks(work, path.name, iter(lambda: stream.read(_CHUNK), b""))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):  # the fault is not the source's
            raise
        raise Refused(f"Cannot read {source}: {error.strerror}.") from error


def _zip(folder: Path, target: Path) -> None:
    """With no dates in it, so that the same content has the same checksum."""
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    files = {name: path for name, path in sorted(files.items()) if not unpack.is_clutter(name)}
    if len(files) > unpack.MAX_FILES or sum(path.stat().st_size for path in files.values()) > _limit():
        raise Refused(f"{folder} holds more than {unpack.MAX_FILES:,} files or {_limit() // 2**20:,} MB, the limit.")
    with zipfile.ZipFile(target, "w") as archive:
        for name, path in files.items():
            with path.open("rb") as source, archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                while chunk := source.read(_CHUNK):
                    member.write(chunk)


def staged(path: Path, file_name: str) -> Staged:
    with path.open("rb") as stream:
        checksum = hashlib.file_digest(stream, "sha256").hexdigest()
    source = "".join(letter if letter.isprintable() else "_" for letter in file_name)
    return {"path": path.name, "source": source, "checksum": checksum, "bytes": path.stat().st_size}


def with_names(files: list[Staged], name: str, options: Options, licence: str) -> list[Staged]:
    """A dataset is named after its file, suffix and all, so that ES.zip and ES.geojson stay apart."""
    if name and len(files) > 1:
        raise Refused("A name is for one dataset. Load the files one by one, or let them keep their own names.")
    names = [check_name(name or file["source"]) for file in files]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise Refused(f"Two of the files would both be the dataset “{repeated[0]}”. Load them apart, with --name.")
    given = {"options": asdict(options), "licence": licence}
    return [
        file | given | {"name": name, "recipe": digest(file["checksum"], given, formats.VERSION)}
        for file, name in zip(files, names, strict=True)
    ]
