from railkg.graph import columns
from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import TOPO
from railkg.stations.register import Register
from railkg.topology import era_network, reaches


def _era_network(job: Job) -> None:
    era_network.write(Register.open(job.index("register")), job.triples)


def _reaches(job: Job) -> None:
    job.triples.add_table(reaches.reaches(job.graphs, job.own), "start", {TOPO.reaches: columns.node("end")})


ERA_NETWORK = Derivation("era-network", "Building ERA's network", _era_network, uses=("register",))
REACHES = Derivation(
    "reaches",
    "Deriving reaches",
    _reaches,
    reads=(str(TOPO),),
    after=("era-network",),
    per=(TOPO.PositionedRelation,),
    follows=reaches.FOLLOWS,
)
