import zlib

from railkg import assets
from railkg.graph.derivation import Derivation, Job
from railkg.verification.kinds import KINDS, PLAN

_VERSION = 1


def _verify(job: Job) -> None:
    from railkg.verification import publishing  # every command imports this module, and few need the engine

    publishing.verify(job)


def _version() -> int:
    """It also changes with the rules, and with the ontologies that they rest on."""
    paths = sorted([*assets.ONTOLOGIES.glob("rules/*.toml"), *assets.ONTOLOGIES.glob("ri*.ttl")])
    return _VERSION << 32 | zlib.crc32(b"".join(path.read_bytes() for path in paths))


DERIVATIONS = (Derivation("verification", "Verifying", _verify, KINDS[PLAN], per=KINDS[PLAN], version=_version()),)
