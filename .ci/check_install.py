"""Checks that a wheel, and an install from a git URL, serve the site from outside the checkout.

This is no part of the tests because it needs the package index. Each install goes into a folder of its own, and
borrows its dependencies from the running Python.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

ROOT = Path(__file__).resolve().parent.parent
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
PAGES = (
    "/",
    "/verification/sample-plan.xml/",
    "/operations/",
    "/journeys/",
    "/console/",
    "/ontologies/tt/",
    "/static/vendor/leaflet/leaflet.js",
    "/sparql?query=ASK{}",
)


def check(requirement: str, folder: Path) -> None:
    subprocess.run([*PIP, "install", "--no-deps", "--target", folder, requirement], check=True)
    # The folder comes before the editable install of the checkout.
    env = os.environ | {"PYTHONPATH": str(folder), "RAILKG_DATA": str(folder / "data"), "RAILKG_TILES": ""}
    where = [sys.executable, "-c", "from railkg import assets; print(assets.TEMPLATES)"]
    assert subprocess.check_output(where, env=env, cwd=folder, text=True).startswith(str(folder))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, folder / "bin/railkg", "serve", "--sample", "--port", str(port)]
    with subprocess.Popen(command, env=env, cwd=folder, stderr=subprocess.DEVNULL) as server:
        try:
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as site:
                wait_for(site, server)
                for page in PAGES:
                    site.get(page).raise_for_status()
                assert "Feldkirch" in site.get("/stations/").text
        finally:
            server.terminate()
    print(f"Serves the site: {requirement}")


def wait_for(site: httpx.Client, server: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + 300
    while server.poll() is None and time.monotonic() < deadline:
        try:
            site.get("/healthz")
        except httpx.ConnectError:
            time.sleep(0.5)
        else:
            return
    sys.exit("The server did not start.")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as threads:
        from_git = threads.submit(check, f"git+{ROOT.as_uri()}", Path(scratch, "git"))
        subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], check=True)
        check(str(next(Path(scratch).glob("*.whl"))), Path(scratch, "wheel"))
        from_git.result()


if __name__ == "__main__":
    main()
