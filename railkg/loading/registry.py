"""Every derivation. Each comes after those that it reads."""

from railkg.alignment.derive import ALIGNMENT, COMPARISON, CONTAINMENT
from railkg.explore import derive as explore
from railkg.operations import derive as operations
from railkg.rollingstock import derive as rollingstock
from railkg.stations.derive import OWN_RECORDS, RECORDS, REGISTER, STATIONS
from railkg.timetable.derive import FEEDS, PAPER_TERMS, REGIONS, STOP_GROUPS, STOPS, TIMETABLE, TRANSFERS
from railkg.topology.derive import ERA_NETWORK, NETWORKS, OSM_NETWORK, REACHES
from railkg.verification import derive as verification

_DOMAINS = (
    REGISTER,
    PAPER_TERMS,
    ERA_NETWORK,
    OSM_NETWORK,
    REACHES,
    NETWORKS,
    FEEDS,
    OWN_RECORDS,
    RECORDS,
    ALIGNMENT,
    STATIONS,
    STOPS,
    STOP_GROUPS,
    REGIONS,
    TIMETABLE,
    TRANSFERS,
    COMPARISON,
    CONTAINMENT,
    *rollingstock.DERIVATIONS,
    *operations.DERIVATIONS,
    *verification.DERIVATIONS,
)
DERIVATIONS = {derivation.name: derivation for derivation in (*_DOMAINS, *explore.derivations(_DOMAINS))}
