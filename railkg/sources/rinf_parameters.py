"""The RINF parameters that railkg keeps, and their terms in ERA's v3.0 vocabulary."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from railkg.graph import terms
from railkg.graph.namespaces import ERA, segment
from railkg.sources import values

Statements = dict[str, str | None]


def concept(scheme: str, code: str) -> str | None:
    if not code:
        return None
    return terms.node(ERA[f"concepts/{scheme}/rinf/{segment(code.upper().lstrip('0') or '0')}"])


def _integer(value: str) -> str | None:
    number = values.number(value)
    return None if number is None or abs(number) > 1e9 else terms.integer(round(number))


def double(value: str) -> str | None:
    number = values.number(value)
    return None if number is None else terms.double(number)


def _code(predicate: str, scheme: str) -> Callable[[str], Statements]:
    return lambda value: {predicate: concept(scheme, value)}


def _length(predicate: str) -> Callable[[str], Statements]:
    return lambda value: {ERA.length: double(value), predicate: double(value)}


def _load(value: str) -> Statements:
    category, *speed = re.split(r"[\s+]+", value)
    statements = {ERA.loadCapabilityLineCategory: concept("load-capability-line-categories", category)}
    return statements | ({ERA.loadCapabilitySpeed: _integer(speed[0])} if speed else {})


@dataclass(frozen=True)
class Holder:
    """A resource of its own between a track and some of its values."""

    predicate: str
    rdf_type: str
    path: str


@dataclass(frozen=True)
class Parameter:
    term: str
    """What `era:notApplicable` and `era:notYetAvailable` name."""
    statements: Callable[[str], Statements]
    holder: Holder | None = None
    by_set: bool = False
    """Values with the same `Set` share a holder; otherwise each value has its own."""


_CONTACT_LINE = Holder(ERA.contactLineSystem, ERA.ContactLineSystem, "contactLineSystems")

PARAMETERS = {
    "ITP_NomGauge": Parameter(ERA.wheelSetGauge, _code(ERA.wheelSetGauge, "nominal-track-gauges")),
    "ILL_Gauging": Parameter(ERA.gaugingProfile, _code(ERA.gaugingProfile, "gaugings")),
    "IPP_MaxSpeed": Parameter(ERA.maximumPermittedSpeed, lambda value: {ERA.maximumPermittedSpeed: _integer(value)}),
    "ILL_GradProfile": Parameter(ERA.gradientProfile, lambda value: {ERA.gradientProfile: terms.text(value)}),
    "ECS_SystemType": Parameter(
        ERA.contactLineSystemType, _code(ERA.contactLineSystemType, "contact-line-systems"), _CONTACT_LINE, by_set=True
    ),
    "ECS_VoltFreq": Parameter(
        ERA.energySupplySystem, _code(ERA.energySupplySystem, "energy-supply-systems"), _CONTACT_LINE, by_set=True
    ),
    "IPP_LoadCap": Parameter(
        ERA.trackLoadCapability, _load, Holder(ERA.trackLoadCapability, ERA.LoadCapability, "load-capabilities")
    ),
    "CPE_Level": Parameter(
        ERA.etcsLevelType, _code(ERA.etcsLevelType, "etcs-levels"), Holder(ERA.etcsLevel, ERA.ETCSLevel, "etcsLevels")
    ),
    "IPL_Length": Parameter(ERA.lengthOfPlatform, _length(ERA.lengthOfPlatform)),
    "IPL_Height": Parameter(ERA.platformHeight, _code(ERA.platformHeight, "platform-heights")),
    "ITU_Length": Parameter(ERA.lengthOfTunnel, _length(ERA.lengthOfTunnel)),
    "IPP_Length": Parameter(ERA.lengthOfSiding, _length(ERA.lengthOfSiding)),
}
