"""Small registers whose tracks have parameters."""

_PARAMETERS = {"gauge": "ITP_NomGauge", "speed": "IPP_MaxSpeed", "load": "IPP_LoadCap", "supply": "ECS_VoltFreq"}
USUAL = {"gauge": 30, "speed": 160, "load": "90 100", "supply": "AC10"}


def _track(number, direction=30, **given):
    values = USUAL | given
    contact = "" if values["supply"] is None else 10 if values["supply"] else 40
    pairs = [(name, values[ours]) for ours, name in _PARAMETERS.items()] + [("ECS_SystemType", contact)]
    parameters = "".join(f'<SOLTrackParameter ID="{name}" Value="{value}" Set="1"/>' for name, value in pairs if value)
    return f'<SOLTrack><SOLTrackIdentification Value="{number}"/><SOLTrackDirection Value="{direction}"/>{parameters}</SOLTrack>'


def register(points, sections, platforms=None, kilometres=None):
    """`points` has each position by name. A section is (start, end, km, a dict for each track); its line is 1.

    A track has the USUAL values but for its own. None is not stated, and a supply of "" is not electrified.
    """
    parts = ['<RINFData><MemberStateCode Code="AT"/>']
    for name, (lon, lat) in points.items():
        length = (platforms or {}).get(name, 400)
        platform = f'<OPTrackPlatform><OPTrackPlatformIdentification Value="1"/><OPTrackPlatformParameter ID="IPL_Length" Value="{length}"/></OPTrackPlatform>'
        km = (
            f'<OPRailwayLocation Kilometer="{kilometres[name]}" NationalIdentNum="1"/>'
            if name in (kilometres or ())
            else ""
        )
        parts.append(
            f'<OperationalPoint><OPName Value="{name}town"/><UniqueOPID Value="AT{name}"/><OPType Value="{80 if name == "J" else 10}"/>'
            f'<OPGeographicLocation Longitude="{lon}" Latitude="{lat}"/>{km}'
            f'<OPTrack><OPTrackIdentification Value="1"/>{platform if length else ""}</OPTrack></OperationalPoint>'
        )
    for start, end, km, *tracks in sections:
        parts.append(
            f'<SectionOfLine><SOLLineIdentification Value="1"/><SOLOPStart Value="AT{start}"/><SOLOPEnd Value="AT{end}"/>'
            f'<SOLLength Value="{km}"/>{"".join(_track(n, **track) for n, track in enumerate(tracks or [{}]))}</SectionOfLine>'
        )
    return "\n".join([*parts, "</RINFData>"])
