"""Every derivation. Each comes after those that it reads."""

from railkg.alignment.derive import ALIGNMENT, COMPARISON, CONTAINMENT
from railkg.stations.derive import RECORDS, REGISTER, STATIONS
from railkg.timetable.derive import FEEDS, PAPER_TERMS, REGIONS, TIMETABLE
from railkg.topology.derive import ERA_NETWORK, NETWORKS, OSM_NETWORK, REACHES

DERIVATIONS = {
    derivation.name: derivation
    for derivation in (
        REGISTER,
        PAPER_TERMS,
        ERA_NETWORK,
        OSM_NETWORK,
        REACHES,
        NETWORKS,
        FEEDS,
        RECORDS,
        ALIGNMENT,
        STATIONS,
        REGIONS,
        TIMETABLE,
        COMPARISON,
        CONTAINMENT,
    )
}
