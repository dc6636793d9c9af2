"""The data folder: its layout, its format version and its secret key."""

import errno
import os
import secrets
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from railkg.errors import Refused

FORMAT = 1
"""Of the folder's layout and the manifest. Raise it when an earlier railkg could no longer use the folder."""


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @property
    def revisions(self) -> Path:
        return self.root / "revisions"

    @property
    def work(self) -> Path:
        return self.root / "work"

    @property
    def writer_lock(self) -> Path:
        return self.root / "writer.lock"

    @property
    def startup_lock(self) -> Path:
        return self.root / "startup.lock"

    @property
    def key_file(self) -> Path:
        return self.root / "secret-key"

    @property
    def restoring(self) -> Path:
        """Exists from the start of a restore to its end."""
        return self.root / "restoring"

    def open(self) -> None:
        """Create the folder if it is new. Refuse one that a later railkg wrote, before touching it."""
        marker = self.root / "format"
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            found = _read_or_create(marker, str(FORMAT), 0o644)
            if not found.isdigit():
                raise Refused(f"{marker} does not hold a format version. Is {self.root} a railkg data folder?")
            if int(found) > FORMAT:
                raise Refused(
                    f"The data folder {self.root} has format {found}, and this railkg reads up to format {FORMAT}. "
                    "Upgrade railkg, or set RAILKG_DATA to another folder."
                )
            self.revisions.mkdir(exist_ok=True)
            self.work.mkdir(exist_ok=True)
        except OSError as error:
            raise Refused(
                f"Cannot use {self.root} as the data folder: {error.strerror}. Set RAILKG_DATA to another."
            ) from error

    def secret_key(self) -> str:
        return _read_or_create(self.key_file, secrets.token_urlsafe(50), 0o600)

    def full_disk(self, error: BaseException) -> str:
        """A message if the error says that the disk is full. Each library has its own exception, but these words."""
        signs = os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT), "disk is full"
        if any(sign in str(error) for sign in signs):
            return f"The disk that holds {self.root} is full. Nothing was changed. Free some space, and try again."
        return ""


def _read_or_create(path: Path, content: str, mode: int) -> str:
    """Of two processes that start at once, both get the first one's content."""
    if not path.exists():
        draft = path.with_name(f".{uuid.uuid4().hex}")
        try:
            draft.touch(mode)
            draft.write_text(content + "\n")
            sync(draft)
            try:
                os.link(draft, path)
            except FileExistsError:
                pass
            except OSError:  # a file system without hard links
                draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return path.read_text(errors="replace").strip()


def write_whole(path: Path, content: str) -> None:
    """Write a file so that a reader sees all of it or none."""
    draft = path.with_name(f".{uuid.uuid4().hex}")
    draft.write_text(content, encoding="utf-8")
    draft.replace(path)


def sync(*paths: Path | str) -> None:
    """Have files and folders on disk, in case the power goes."""
    for path in paths:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except FileExistsError:
        pass
    except OSError:
        shutil.copyfile(source, target)
