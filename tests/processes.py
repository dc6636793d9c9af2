"""railkg and the servers that it needs, as real processes on loopback."""

import errno
import glob
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest

RAILKG = [sys.executable, "-m", "railkg"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command, **options):
    process = subprocess.Popen([str(part) for part in command], **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


class Installation:
    """A data folder, and the `railkg` command on it."""

    def __init__(self, folder, **settings):
        self.folder, self.prefix = folder, []
        self.env = (
            os.environ | {"DJANGO_SETTINGS_MODULE": "railkg.site.settings", "RAILKG_DATA": str(folder)} | settings
        )

    def __call__(self, *arguments, status=0):
        done = subprocess.run(
            [*self.prefix, *RAILKG, *map(str, arguments)], env=self.env, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done

    def start(self, *arguments, **options):
        return running([*self.prefix, *RAILKG, *arguments], env=self.env, **options)

    @contextmanager
    def serving(self, *arguments):
        port = free_port()
        with (
            self.start("serve", "--port", port, *arguments) as server,
            httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
        ):
            wait_for(lambda: listening(port) or server.poll() is not None)
            assert client.get("/healthz").status_code == 200
            yield client


def program(name, *folders):
    found = shutil.which(name, path=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"], *folders]))
    return found or pytest.skip(f"{name} is not installed")


class Redis:
    """A server that keeps nothing on disk, and that can be killed and started again on the same port."""

    def __init__(self):
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self):
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_for(lambda: listening(self._port))

    def kill(self):
        self._process.kill()
        self._process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()


@contextmanager
def redis_server():
    with Redis() as redis:
        yield redis.url


@dataclass(frozen=True)
class Disk:
    path: Path
    """Where this process sees it."""
    prefix: list[str]
    """Runs a command that sees it at its mount point."""

    def fill(self):
        with (self.path / "ballast").open("ab", buffering=0) as ballast:
            try:
                while True:
                    ballast.write(bytes(2**20))
            except OSError as error:
                assert error.errno == errno.ENOSPC

    def free(self):
        (self.path / "ballast").unlink()


@contextmanager
def small_disk(folder, megabytes):
    """A file system in memory, in a mount namespace of its own: it needs no root, and ends with its processes."""
    folder.mkdir()
    script = f'mount -t tmpfs -o size={megabytes}m tmpfs "$0" && echo mounted && exec cat'
    command = [program("unshare"), "--user", "--map-root-user", "--mount", "sh", "-c", script, folder]
    enter = [program("nsenter"), "--user", "--mount", "--preserve-credentials", "--wd"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as holder:
        if not holder.stdout.readline():
            pytest.skip(f"this user cannot mount a small file system: {holder.stderr.read().strip()}")
        yield Disk(Path(f"/proc/{holder.pid}/root{folder}"), [*enter, "--target", str(holder.pid)])


@contextmanager
def postgres_server():
    tools = Path(program("initdb", *glob.glob("/usr/lib/postgresql/*/bin"))).resolve().parent  # noqa: PTH207
    user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        quiet = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(
            [tools / "initdb", "-D", "db", "-U", "railkg", "-A", "trust", "-E", "UTF8", "-N"], check=True, **quiet
        )
        with running([tools / "postgres", "-D", "db", "-h", "127.0.0.1", "-p", port, "-k", folder, "-F"], **quiet):
            ready = [tools / "pg_isready", "-h", "127.0.0.1", "-p", str(port), "-U", "railkg"]
            wait_for(lambda: subprocess.run(ready, **quiet).returncode == 0)
            yield f"postgres://railkg@127.0.0.1:{port}/postgres"
