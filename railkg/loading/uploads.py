"""A load that comes over HTTP, from the form or the API: files, or URLs that the operator allows."""

import uuid
from collections.abc import Sequence
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from ninja import Field, Schema

from railkg.errors import Refused
from railkg.loading import loads, staging
from railkg.loading.models import Load
from railkg.sources import download


class Wishes(Schema):
    url: list[str] = Field([], description="To load in place of a file; it must be under RAILKG_LOAD_URLS")
    name: str = Field("", description="The dataset's name; by default the file's. One of that name is replaced")
    licence: str = Field("", description="The terms or credit to record with the data")
    format: str = Field("", description="If the content does not tell")
    encoding: str = Field("", description="Of text that is not UTF-8, such as cp1250")
    timezone: str = Field("", description="Of a timetable that names none, such as Asia/Kolkata")
    column: list[str] = Field([], description="A table's heading for a column, such as train=Zugnummer")


def prepare(user: str, files: Sequence[UploadedFile], wishes: Wishes) -> Load:
    urls, columns = (
        [line.strip() for text in given for line in text.splitlines() if line.strip()]
        for given in (wishes.url, wishes.column)
    )
    if not (files or urls):
        raise Refused("Choose at least one file.")
    options = staging.reader_options(wishes.format.strip(), wishes.encoding.strip(), wishes.timezone.strip(), columns)
    with loads.preparing(user) as load:
        staged = [staging.stage_chunks(load.work, file.name or "upload", file.chunks()) for file in files]
        staged += [_download(load.work, url) for url in urls]
        loads.order_files(load, staged, wishes.name.strip(), options, wishes.licence.strip())
    return load


def _download(work: Path, url: str) -> staging.Staged:
    """Not `staging.stage`, which trusts its caller with the server's files and with any address."""
    target = work / f"input-{uuid.uuid4().hex}"
    download.download(url, target, settings.RAILKG_MAX_UPLOAD_MB * 2**20, allowed=settings.RAILKG_LOAD_URLS)
    return staging.staged(target, download.file_name(url)) | {"origin": download.public_form(url)}
