"""Settings. All that an operator may change comes from RAILKG_* variables, which docs/settings.md lists."""

import difflib
import ipaddress
import os
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

import dj_database_url

from railkg import assets
from railkg.errors import Refused
from railkg.graph.folder import DataFolder


def _text(name: str, default: str = "") -> str:
    return os.environ.get(name, default).strip()


def _number(name: str, default: int) -> int:
    value = _text(name) or str(default)
    if not (value.isascii() and value.isdigit()) or int(value) < 1:
        raise Refused(f"{name} must be a whole number above zero, not “{value}”.")
    return int(value)


def _list(name: str, default: str = "") -> list[str]:
    return (_text(name) or default).replace(",", " ").split()


def _flag(name: str) -> bool:
    """A misspelt value must not leave a site open."""
    on, off = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")
    if (value := _text(name).lower()) not in on + off:
        raise Refused(f"{name} must be 1 or 0, not “{value}”.")
    return value in on


def _url(name: str, value: str) -> SplitResult:
    try:
        parts = urlsplit(value)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise Refused(f"{name} must look like https://rail.example.org, not “{value}”.")


def _networks(name: str, default: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        return [ipaddress.ip_network(value, strict=False) for value in _list(name, default)]
    except ValueError as error:
        raise Refused(f"{name} must list addresses or networks, such as 172.16.0.0/12: {error}.") from error


_USER_DATA = Path(_text("XDG_DATA_HOME") or "~/.local/share") / "railkg"
RAILKG_DATA = Path(_text("RAILKG_DATA") or (_USER_DATA if assets.INSTALLED else assets.ROOT / "data"))
RAILKG_DATA = RAILKG_DATA.expanduser().resolve()
RAILKG_BROKER_URL = _text("RAILKG_BROKER_URL")
RAILKG_URL = _text("RAILKG_URL").rstrip("/")
RAILKG_PROXIES = _networks("RAILKG_PROXIES", "127.0.0.1 ::1")
RAILKG_LOGIN_REQUIRED = _flag("RAILKG_LOGIN_REQUIRED")
RAILKG_LOGIN_FAILURES = _number("RAILKG_LOGIN_FAILURES", 10)
RAILKG_QUERIES_PER_MINUTE = _number("RAILKG_QUERIES_PER_MINUTE", 20_000)
RAILKG_LOAD_URLS = [_url("RAILKG_LOAD_URLS", value).geturl() for value in _list("RAILKG_LOAD_URLS")]
RAILKG_KEEP_REVISIONS = _number("RAILKG_KEEP_REVISIONS", 5)
RAILKG_MAX_UPLOAD_MB = _number("RAILKG_MAX_UPLOAD_MB", 8192)
RAILKG_MAX_UNPACKED_MB = _number("RAILKG_MAX_UNPACKED_MB", 20480)
RAILKG_QUERY_SECONDS = _number("RAILKG_QUERY_SECONDS", 60)
RAILKG_QUERY_MEMORY_MB = _number("RAILKG_QUERY_MEMORY_MB", 2048)
RAILKG_QUERY_RESULT_MB = _number("RAILKG_QUERY_RESULT_MB", 1024)
RAILKG_QUERY_PROCESSES = _number("RAILKG_QUERY_PROCESSES", 2)
RAILKG_SERVICE_ENDPOINTS = _list("RAILKG_SERVICE_ENDPOINTS")
RAILKG_CORS_ORIGINS = _list("RAILKG_CORS_ORIGINS")
RAILKG_ERA_ENDPOINT = _text("RAILKG_ERA_ENDPOINT") or "https://graph.data.era.europa.eu/repositories/rinf-plus"
RAILKG_OSM_ENDPOINT = _text("RAILKG_OSM_ENDPOINT") or "https://overpass-api.de/api/interpreter"
RAILKG_REFRESH = _list("RAILKG_REFRESH")
RAILKG_REFRESH_SECONDS = _number("RAILKG_REFRESH_SECONDS", 7 * 24 * 3600)
RAILKG_TILES = _text("RAILKG_TILES", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
if RAILKG_TILES.lower() in ("off", "none", "0", "false"):
    RAILKG_TILES = ""
RAILKG_TILES_CREDIT = _text("RAILKG_TILES_CREDIT", "© OpenStreetMap contributors")

_KNOWN = {name for name in dir() if name.startswith("RAILKG_")}
_KNOWN |= {"RAILKG_DATABASE_URL", "RAILKG_DEBUG", "RAILKG_HOSTS", "RAILKG_SECRET_KEY"}
for _name in sorted(os.environ.keys() - _KNOWN):
    # Only a near miss is refused: container platforms add variables of their own, named after the service.
    if _name.startswith("RAILKG_") and (_meant := difflib.get_close_matches(_name, _KNOWN, 1, 0.93)):
        raise Refused(f"{_name} is not a setting. Did you mean {_meant[0]}?")

_folder = DataFolder(RAILKG_DATA)
_folder.open()

SECRET_KEY = _text("RAILKG_SECRET_KEY") or _folder.secret_key()
DEBUG = _flag("RAILKG_DEBUG")
ALLOWED_HOSTS = [*_list("RAILKG_HOSTS"), "localhost", "127.0.0.1", "[::1]"]

if RAILKG_URL:
    _site = _url("RAILKG_URL", RAILKG_URL)
    if _site.path or _site.query or _site.username:
        raise Refused("RAILKG_URL must end after the host and port: railkg is served at the root of its host.")
    ALLOWED_HOSTS.append(f"[{_site.hostname}]" if ":" in str(_site.hostname) else str(_site.hostname))
    _origin = _site.netloc.lower().removesuffix(":443" if _site.scheme == "https" else ":80")
    CSRF_TRUSTED_ORIGINS = [f"{_site.scheme}://{_origin}"]
    if _site.scheme == "https":
        SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
        SECURE_SSL_HOST = _origin
        SECURE_REDIRECT_EXEMPT = ["^healthz$"]
        # Browsers' preload lists take only sites that promise a year, so this binds no one for longer than it says.
        SECURE_HSTS_SECONDS = 30 * 24 * 3600
        SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")  # access.middleware drops it unless a proxy sent it
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20

if _database := _text("RAILKG_DATABASE_URL"):
    try:
        DATABASES = {"default": dj_database_url.parse(_database, conn_max_age=60, conn_health_checks=True)}
    except ValueError as error:
        raise Refused("RAILKG_DATABASE_URL must look like postgres://user:password@host/database.") from error
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(RAILKG_DATA / "railkg.sqlite3"),
            "CONN_MAX_AGE": 60,
            "OPTIONS": {"timeout": 30, "transaction_mode": "IMMEDIATE", "init_command": "PRAGMA journal_mode=WAL"},
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "railkg.site",
    "railkg.loading",
    "railkg.explore",
    "railkg.operations",
    "railkg.alignment",
    "railkg.verification",
    "railkg.rollingstock",
    "railkg.timetable",
    "railkg.topology",
    "railkg.stations",
    "railkg.access",
    "railkg.ui",
    "railkg.graph",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "railkg.ui.middleware.content_security_policy",
    "railkg.access.middleware.Proxies",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "railkg.access.middleware.Gate",
    "railkg.ui.middleware.RefusalPages",
]
ROOT_URLCONF = "railkg.site.urls"
WSGI_APPLICATION = "railkg.site.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [assets.TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "railkg.access.views.context",
            ],
            "builtins": ["railkg.ui.templatetags.ui", "django.templatetags.static"],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [assets.STATIC]
WHITENOISE_USE_FINDERS = True  # no collectstatic step
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"  # tile servers refuse requests that name no origin

AUTHENTICATION_BACKENDS = ["railkg.access.rates.LimitedLogins"]
CSRF_FAILURE_VIEW = "railkg.ui.middleware.stale_form"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "datasets"
LOGOUT_REDIRECT_URL = "home"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]

USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
