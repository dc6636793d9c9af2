from railkg.graph.derivation import Derivation

DERIVATIONS: tuple[Derivation, ...] = ()
