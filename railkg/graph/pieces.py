"""Lets a derivation write several graphs, such as one for each country, and keep those whose input is as it was."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from railkg.graph.manifest import Computed
from railkg.graph.memo import key_of
from railkg.graph.triples import Triples


@dataclass(frozen=True)
class Pieces:
    """A piece that is kept costs the store nothing, nor the derivations that run once for each graph."""

    folder: Path
    earlier: Mapping[str, Computed] = field(default_factory=dict)
    """What the same version of the derivation wrote in the revision before."""
    written: dict[str, Computed] = field(default_factory=dict)

    def __call__(self, name: str, write: Callable[..., None], *inputs: object) -> None:
        """The graph that `write(triples, *inputs)` fills, which must depend on nothing else."""
        key, known = key_of(write, inputs), self.earlier.get(name)
        if known is None or known.fingerprint != key:
            write(triples := Triples(), *inputs)
            known = Computed(key, triples.save(self.folder))
        self.written[name] = known
