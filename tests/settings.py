"""The site's own settings, with nothing taken from the environment and no map tiles."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith("RAILKG_") and name != "RAILKG_REAL_DATA"]:
    del os.environ[_name]
os.environ |= {
    "RAILKG_DATA": tempfile.mkdtemp(prefix="railkg-tests-"),
    "RAILKG_TILES": "",
    "RAILKG_HOSTS": "testserver",
    "RAILKG_ERA_ENDPOINT": "http://127.0.0.1:9/",
    "RAILKG_OSM_ENDPOINT": "http://127.0.0.1:9/",
}
atexit.register(shutil.rmtree, os.environ["RAILKG_DATA"], ignore_errors=True)

from railkg.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
