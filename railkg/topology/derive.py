from collections import Counter

from railkg.graph import columns
from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import OSMKEY, RI, TOPO, dataset_of
from railkg.graph.tables import write_table
from railkg.graph.view import View
from railkg.sources.plan_writer import PlanWriter
from railkg.stations.register import Register
from railkg.topology import era_network, levels, osm_network, reaches, tables
from railkg.topology.network import Network
from railkg.topology.osm_tracks import SEGMENTS, Tracks

ERA_NAME = "era-register"


def network_name(graph: str) -> str:
    """A network goes by the name of its dataset."""
    return dataset_of(graph) or ERA_NAME


def _era_network(job: Job) -> None:
    era_network.write(Register.open(job.index("register")), job.piece)


def _osm_network(job: Job) -> None:
    name = network_name(next(iter(job.own.files)))
    tracks = Tracks(job.own)
    write_table(tracks.table(), job.folder / SEGMENTS)
    plan = osm_network.build(tracks, name)
    if plan.elements:
        PlanWriter(plan, (name,), job.triples).write()
    doubts = Counter(entity.values.get("doubt") for entity in plan.entities.values())
    job.notes.extend(f"{count:,} × undecided: {doubt}" for doubt, count in doubts.most_common() if doubt)


def _reaches(job: Job) -> None:
    job.triples.add_table(reaches.reaches(job.graphs, job.own), "start", {TOPO.reaches: columns.node("end")})


def _networks(job: Job) -> None:
    name, stated = network_name(next(iter(job.own.files))), tables.read(job.own)
    made, outside = levels.derive(Network(name, stated))
    if made.elements:
        whole = next(iter(stated.networks["iri"]), None)
        PlanWriter(made, (name, "levels"), job.triples, outside).write(whole)
        draft = job.triples.save(job.folder).path(job.folder)
        stated = tables.with_levels(stated, View({"levels": draft}))
        draft.unlink()
    stated.save(job.folder)


_BUILT = ("era-network", "osm-network")
ERA_NETWORK = Derivation("era-network", "Building ERA's network", _era_network, uses=("register",), version=2)
OSM_NETWORK = Derivation(
    "osm-network", "Building tracks from OSM", _osm_network, (OSMKEY["railway"],), per=(OSMKEY["railway"],), version=2
)
REACHES = Derivation(
    "reaches",
    "Deriving reaches",
    _reaches,
    (str(TOPO),),
    _BUILT,
    per=(TOPO.PositionedRelation,),
    follows=reaches.FOLLOWS,
)
NETWORKS = Derivation(
    "networks",
    "Deriving levels",
    _networks,
    (str(TOPO), str(RI)),
    _BUILT,
    per=(TOPO.LinearElement,),
    version=3,
)
