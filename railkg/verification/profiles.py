"""The rules that come with railkg."""

from functools import cache

from railkg import assets
from railkg.errors import Refused
from railkg.verification.engine import rulebook

DEFAULT = "generic"
_SHARED = ("generic", "register", "consists")
PROFILES = {DEFAULT: _SHARED, "de": (*_SHARED, "de")}
_FOLDER = assets.ONTOLOGIES / "rules"


@cache
def _file(name: str) -> rulebook.RulesFile:
    return rulebook.read(name, (_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def files(profile: str) -> list[rulebook.RulesFile]:
    if profile not in PROFILES:
        raise Refused(f"“{profile[:60]}” is not a profile. Choose {' or '.join(PROFILES)}.")
    return [_file(name) for name in PROFILES[profile]]
