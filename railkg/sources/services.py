"""Gets a country's data from ERA's SPARQL endpoint or from Overpass, and makes sure that it is whole."""

import json
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from time import sleep
from typing import Any, TypeVar

import httpx
import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph.namespaces import COUNTRY
from railkg.graph.queries import with_prefixes
from railkg.sources.download import public_form

ATTEMPTS = 5
FIRST_WAIT_S = 2
LONGEST_WAIT_S = 600
PAGE = 2000
BATCH = 50
_OVERPASS_S = 900
_BUSY = (429, 502, 503, 504)

# From a point, a section or a tunnel to all that describes it, in each of ERA's shapes.
_PARTS = """era:track era:hasPart ^era:isPartOf era:siding era:platformEdge era:platform era:lineReference
era:lineNationalId era:nationalLine era:netReference era:hasLrsCoordinate era:kmPost era:hasLRS era:startsAt era:endsAt
era:startLocation era:endLocation era:primaryLocation era:validity time:hasBeginning time:hasEnd era:contactLineSystem
era:etcs era:etcsLevel era:trackLoadCapability era:hasAbstraction wgs:location geo:hasGeometry"""

T = TypeVar("T")
Progress = Callable[[float], None]


class CutShort(Exception):
    """The answer is not whole, so asking again may help."""


def _pause(reply: httpx.Response | None, attempt: int) -> float:
    asked = reply.headers.get("Retry-After", "") if reply is not None else ""
    try:
        return float(asked) if asked.isdigit() else (parsedate_to_datetime(asked) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return FIRST_WAIT_S * 2**attempt


def _ask(endpoint: str, form: dict[str, str], accept: str, read: Callable[[bytes], T]) -> T:
    shown, cause = public_form(endpoint), ""
    for attempt in range(ATTEMPTS):
        reply = None
        try:
            headers = {"Accept": accept, "User-Agent": "railkg"}
            reply = httpx.post(
                endpoint, data=form, headers=headers, timeout=httpx.Timeout(_OVERPASS_S + 60, connect=30)
            )
            if reply.is_success:
                return read(reply.content)
            cause = f"it answered {reply.status_code} {reply.reason_phrase}"
            if reply.status_code not in _BUSY:
                raise Refused(f"{shown}: {cause}. {' '.join(reply.text.split())[:200]}")
        except (httpx.UnsupportedProtocol, httpx.InvalidURL) as error:
            raise Refused(f"{shown} is not an http or https URL.") from error
        except httpx.HTTPError as error:
            cause = str(error) or type(error).__name__
        except (CutShort, SyntaxError, ValueError, LookupError, TypeError) as error:
            cause = f"the answer was cut short or unreadable ({str(error)[:200]})"
        if (pause := _pause(reply, attempt)) > LONGEST_WAIT_S:
            raise Refused(f"{shown}: {cause}, and asks to wait {pause / 60:.0f} minutes. Try again then.")
        if attempt + 1 < ATTEMPTS:
            sleep(max(pause, 0))
    raise Refused(f"{shown} failed {ATTEMPTS} times. The last time, {cause}.")


def _select(endpoint: str, query: str) -> list[str]:
    def read(content: bytes) -> list[str]:
        return [row["x"]["value"] for row in json.loads(content)["results"]["bindings"]]

    return _ask(endpoint, {"query": with_prefixes(query)}, "application/sparql-results+json", read)


def fetch_era(endpoint: str, country: str, target: Path, progress: Progress) -> None:
    """Servers cap their answers without saying so. So each is held against a count."""
    kinds = "era:OperationalPoint, era:SectionOfLine, era:Tunnel"
    things = f"?x era:inCountry <{COUNTRY[country]}> ; a ?kind FILTER (isIRI(?x) && ?kind IN ({kinds}))"
    total = int(_select(endpoint, f"SELECT (COUNT(*) AS ?x) {{ SELECT DISTINCT (?x AS ?one) {{ {things} }} }}")[0])
    if not total:
        raise Refused(f"{public_form(endpoint)} has no points or sections in {country}.")
    roots: list[str] = []
    while len(roots) < total:
        page = _select(endpoint, f"SELECT DISTINCT ?x {{ {things} }} ORDER BY ?x LIMIT {PAGE} OFFSET {len(roots)}")
        roots += page
        if not page or len(set(roots)) < len(roots):
            raise Refused(
                f"{public_form(endpoint)} counts {total:,} things in {country}, but lists {len(set(roots)):,}."
            )
    with target.open("wb") as out:
        for start in range(0, total, BATCH):
            out.write(_describe(endpoint, roots[start : start + BATCH]))
            progress(start / total)


def _describe(endpoint: str, roots: list[str]) -> bytes:
    listed = " ".join(str(ox.NamedNode(root)) for root in roots)
    pattern = (
        f"{{ SELECT DISTINCT ?s {{ VALUES ?root {{ {listed} }} ?root ({'|'.join(_PARTS.split())})* ?s }} }} ?s ?p ?o"
    )
    expected = int(_select(endpoint, f"SELECT (COUNT(*) AS ?x) {{ SELECT DISTINCT ?s ?p ?o {{ {pattern} }} }}")[0])

    def read(content: bytes) -> list[ox.Quad]:
        quads = list(dict.fromkeys(ox.parse(content, ox.RdfFormat.TURTLE, rename_blank_nodes=True)))
        if len(quads) < expected and len(roots) == 1:
            raise CutShort(f"{len(quads):,} of {expected:,} triples")
        return quads

    query = with_prefixes(f"CONSTRUCT {{ ?s ?p ?o }} WHERE {{ {pattern} }}")
    quads = _ask(endpoint, {"query": query}, "application/n-triples, text/turtle;q=0.9", read)
    if len(quads) < expected:
        return _describe(endpoint, roots[: len(roots) // 2]) + _describe(endpoint, roots[len(roots) // 2 :])
    return b"".join(sorted(f"{quad.triple} .\n".encode() for quad in quads))


def fetch_osm(endpoint: str, country: str, target: Path, *, tracks: bool) -> None:
    wanted = ['nwr(area.land)[railway~"^(station|halt|stop)$"];']
    if tracks:
        wanted += [
            'node(area.land)[railway~"^(switch|signal|buffer_stop|railway_crossing|level_crossing|derail)$"];',
            'way(area.land)[railway~"^(rail|narrow_gauge|light_rail|platform)$"];',
            "way(area.land)[landuse=railway];",
            "relation(area.land)[route=train];",
        ]
    query = (
        f'[out:json][timeout:{_OVERPASS_S}];area["ISO3166-1"="{country}"][admin_level=2]->.land;'
        f"({''.join(wanted)})->.rail;(.rail;node(w.rail););out;"
    )

    def read(content: bytes) -> Any:
        answer = json.loads(content)
        if "error" in (remark := str(answer.get("remark", ""))).lower():  # a timeout comes with status 200
            raise CutShort(remark)
        return answer["elements"]

    elements = _ask(endpoint, {"data": query}, "application/json", read)
    if not elements:
        raise Refused(f"{public_form(endpoint)} has no railway in {country}.")
    target.write_text(
        json.dumps({"elements": elements})
    )  # without the time of the answer, so that the same is the same
