"""A small, clean file for each reader, with accents, decimals, thousands and ids that begin with a zero."""

import csv
import io
import json
import tempfile
from pathlib import Path

import osmium
import pyoxigraph as ox
import xlsxwriter

from railkg import assets

TABLES = {
    "stations": """code,name,latitude,longitude,division,zone
0071,Götzis,47.33,9.63,Rheintal,WEST
0072,"Feldkirch, Bahnhof",47.24,9.6,Rheintal,WEST
1140,Ávila,40.65,-4.68,Sierra,SOUTH
""",
    "stop-times": """train,train_name,seq,station_code,station_name,arrival,departure,distance,day,days
00101,Rätikon,1,0071,Götzis,,08:00,0,1,Mon-Fri
00101,Rätikon,2,0072,"Feldkirch, Bahnhof",13:10,13:12,312.5,1,Mon-Fri
00101,Rätikon,3,1140,Ávila,23:40,,1204.25,1,Mon-Fri
202,Night,1,1140,Ávila,,22:05,0,1,daily
202,Night,2,0071,Götzis,00:30,,160.5,2,daily
""",
    "points": """uopid,name,op_type,lon,lat
0071,Götzis,station,9.63,47.33
AT0072,"Feldkirch, Bahnhof",junction,9.6,47.24
ES01140,Ávila,passenger stop,-4.68,40.65
""",
    "sections": """line,op_start,op_end,length,track_ids
010,0071,AT0072,11.25,1 | 2
010,AT0072,ES01140,1204.5,1
Süd,ES01140,0071,0.9,01
""",
    "vehicles": """formation,position,vehicle,kind,count,length_m,mass_t,speed_kmh,power,trains
Rätikon,1,0071,locomotive,1,19.3,86.5,230,15 kV,00101
Rätikon,2,"Coach, second",coach,3,26.4,52.5,200,,
Freight,1,Rake,wagon,1,400.5,1204.5,100,,
""",
}
FEED = {
    "agency.txt": "agency_id,agency_name,agency_timezone\n01,Österreichische Bahn,Europe/Vienna\n",
    "stops.txt": """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,stop_timezone
0071,Götzis,47.33,9.63,1,,
00711,Götzis 1,47.33,9.63,0,0071,
0072,"Feldkirch, Bahnhof",47.24,9.6,0,,
1140,Ávila,40.65,-4.68,0,,Europe/Madrid
""",
    "routes.txt": "route_id,agency_id,route_short_name,route_type\n05,01,REX,2\n6,01,S4,109\n",
    "trips.txt": "route_id,service_id,trip_id,trip_short_name\n05,01,0101,00101\n6,2,202,202\n",
    "stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,shape_dist_traveled
0101,08:00,08:00,00711,1,0,0
0101,,,0072,2,1,312.5
0101,23:40,23:40,1140,3,0,1204.25
202,12:05,12:05,1140,1,0,0
202,22:30,22:30,00711,2,0,160.5
""",
    "calendar.txt": """service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
01,1,1,1,1,1,0,0,20260105,20261213
2,1,1,1,1,1,1,1,20260301,20260930
""",
    "calendar_dates.txt": "service_id,date,exception_type\n01,20260106,2\n01,20260514,2\n2,20261003,1\n",
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs,exact_times\n0101,06:00,14:00,3600,1\n",
    "transfers.txt": """from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id
00711,0072,2,1500,,
1140,1140,4,,0101,202
""",
}

_RINF = """<?xml version="1.0" encoding="UTF-8"?>
<RINFData><MemberStateCode Code="AT"/>
<OperationalPoint ValidityDateStart="2020-01-15"><OPName Value="Götzis"/><UniqueOPID Value="0071"/><OPType Value="10"/>
<OPGeographicLocation Longitude="+9.63" Latitude="47.33"/><OPRailwayLocation Kilometer="34.5" NationalIdentNum="010"/>
<OPTrack><OPTrackIdentification Value="01"/><OPTrackPlatform><OPTrackPlatformIdentification Value="1"/></OPTrackPlatform></OPTrack>
<OPSiding><OPSidingIdentification Value="9"/></OPSiding></OperationalPoint>
<OperationalPoint><OPName Value="Feldkirch"/><UniqueOPID Value="AT0072"/><OPGeographicLocation Longitude="9.6" Latitude="47.24"/></OperationalPoint>
<SectionOfLine><SOLLineIdentification Value="010"/><SOLOPStart Value="0071"/><SOLOPEnd Value="AT0072"/><SOLLength Value="11.25"/>
<SOLTrack><SOLTrackIdentification Value="01"/><SOLTrackDirection Value="30"/>
<SOLTrackParameter ID="IPP_MaxSpeed" IsApplicable="Y" Value="160"/><SOLTrackParameter ID="ITP_NomGauge" IsApplicable="Y" Value="30"/>
<SOLTrackParameter ID="IPP_LoadCap" IsApplicable="Y" Value="70 120"/><SOLTrackParameter ID="ECS_VoltFreq" Set="a" Value="AC20"/>
<SOLTunnel><SOLTunnelIdentification Value="T"/><SOLTunnelStart Longitude="9.62" Latitude="47.3" Kilometer="36"/></SOLTunnel>
</SOLTrack></SectionOfLine></RINFData>
"""
_OSM = """<osm version="0.6">
<node id="1" lon="9.63" lat="47.33"><tag k="railway" v="station"/><tag k="name" v="Götzis"/><tag k="uic_ref" v="0071"/></node>
<node id="2" lon="9.62" lat="47.3"><tag k="railway" v="switch"/></node>
<node id="3" lon="9.6" lat="47.24"/>
<node id="4" lon="9.61" lat="47.24"/>
<way id="5"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/><tag k="maxspeed" v="160"/></way>
<way id="6"><nd ref="2"/><nd ref="4"/><tag k="railway" v="rail"/><tag k="tunnel" v="yes"/></way>
<relation id="7"><member type="node" ref="1" role="stop"/><member type="way" ref="5" role=""/><tag k="route" v="train"/></relation>
</osm>
"""
_STATION = {"railway": "station", "name": "Götzis", "uic_ref": "0071"}
_OVERPASS = [
    {"type": "node", "id": 1, "lon": 9.63, "lat": 47.33, "tags": _STATION},
    {
        "type": "way",
        "id": 5,
        "nodes": [1, 2],
        "geometry": [None, {"lon": 9.6, "lat": 47.2}],
        "tags": {"railway": "rail"},
    },
    {"type": "way", "id": 6, "center": {"lon": 9.6, "lat": 47.2}, "tags": {"railway": "station"}},
    {"type": "relation", "id": 7, "members": [{"type": "node", "ref": 1, "role": "stop"}], "tags": {"route": "train"}},
]
_RAILML_2 = """<railml xmlns="http://www.railml.org/schemas/2013"><infrastructure><tracks>
<track id="main"><trackTopology><trackBegin pos="0"><openEnd id="west"/></trackBegin><trackEnd pos="1000"><bufferStop id="east"/></trackEnd>
<connections><switch id="1" pos="200"><connection id="a" ref="b" orientation="outgoing" course="left"/></switch>
<switch id="2" pos="800"><connection id="d" ref="c" orientation="incoming" course="left"/></switch></connections></trackTopology>
<trackElements><speedChanges><speedChange id="v" pos="100" dir="up" vMax="80"/></speedChanges></trackElements>
<ocsElements><signals><signal id="0071" name="Götzis" pos="150" dir="up" type="main"><geoCoord coord="47.33 9.63" epsgCode="4326"/></signal>
<signal id="B" pos="900" dir="up" type="main"/></signals></ocsElements></track>
<track id="loop"><trackTopology><trackBegin pos="0"><connection id="b" ref="a"/></trackBegin><trackEnd pos="650"><connection id="c" ref="d"/></trackEnd></trackTopology></track>
</tracks><routes><route id="r" entryRef="0071" exitRef="B"><switchAndPosition switchRef="1" position="left"/></route></routes>
</infrastructure></railml>
"""
_RAILML_TRAINS = """<railml><infrastructure><operationControlPoints>
<ocp id="a" code="0071" name="Götzis"><geoCoord coord="47.33 9.63"/></ocp><ocp id="b" code="B" parentOcpRef="a"/><ocp id="c" code="C"/></operationControlPoints></infrastructure>
<rollingstock><vehicles><vehicle id="loco" length="19.3" speed="230" bruttoWeight="86" trackGauge="1.435"><engine><propulsion voltage="15000" frequency="16.7"/></engine></vehicle>
<vehicle id="coach" vehicleFamilyRef="loco" vehicleCategory="coach" length="26.4" axleLoad="14"/></vehicles>
<formations><formation id="f" length="100"><trainOrder><vehicleRef orderNumber="1" vehicleRef="loco"/>
<vehicleRef orderNumber="2" vehicleRef="coach" vehicleCount="3" orientation="reverse"/></trainOrder></formation></formations></rollingstock>
<timetable><timetablePeriods><timetablePeriod id="t" startDate="2026-01-05" endDate="2026-01-18"><holidays><holiday holidayDate="2026-01-06"/></holidays></timetablePeriod></timetablePeriods>
<operatingPeriods><operatingPeriod id="p" timetablePeriodRef="t" bitMask="11111001101100"/>
<operatingPeriod id="q" timetablePeriodRef="t" dayOffset="0"><operatingDay operatingCode="1111100"><operatingDayDeviance operatingCode="0000000" holidayOffset="0" ranking="1"/></operatingDay>
<specialService type="include" singleDate="2026-01-10"/><specialService type="exclude" startDate="2026-01-12" endDate="2026-01-13"/></operatingPeriod></operatingPeriods>
<trainParts><trainPart id="tp" trainNumber="042"><formationTT formationRef="f"/><operatingPeriodRef ref="p"/><ocpsTT>
<ocpTT ocpRef="a" sequence="1" ocpType="begin"><times scope="scheduled" departure="23:40:00"/></ocpTT>
<ocpTT ocpRef="b" sequence="2" ocpType="pass"><times scope="scheduled" departure="23:50:00"/></ocpTT>
<ocpTT ocpRef="c" sequence="3" ocpType="end"><times scope="scheduled" arrival="00:10:00" arrivalDay="1"/></ocpTT></ocpsTT></trainPart>
<trainPart id="back"><operatingPeriodRef ref="q"/><ocpsTT><ocpTT ocpRef="c"><times scope="scheduled" departure="08:00:00"/></ocpTT>
<ocpTT ocpRef="a"><times scope="scheduled" arrival="09:00:00"/></ocpTT></ocpsTT></trainPart></trainParts>
<trains><train id="whole" type="operational" trainNumber="43"><trainPartSequence sequence="1"><trainPartRef ref="back"/></trainPartSequence></train></trains>
</timetable></railml>
"""
_TURTLE = """@prefix era: <http://data.europa.eu/949/> .
<urn:x:a> a era:OperationalPoint ; era:uopid "0071" ; era:opName '''Götzis
Bahnhof'''@de ; era:track [ era:maximumPermittedSpeed 160 ; era:length 12.5 ] .
"""


def _json(document):
    return json.dumps(document, ensure_ascii=False, indent=1)


def _features(*features):
    """Each as its properties, and its point or line."""
    listed = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString" if isinstance(where[0], list) else "Point", "coordinates": where},
        }
        for properties, where in features
    ]
    return _json({"type": "FeatureCollection", "features": listed})


def _rdf(syntax):
    return ox.serialize(
        ox.parse(_TURTLE.replace("[ era", "<urn:x:t> . <urn:x:t> era").replace("]", ""), ox.RdfFormat.TURTLE),
        format=syntax,
    ).decode()


DOCUMENTS = {
    "rinf": _RINF,
    "osm-xml": _OSM,
    "overpass": _json({"elements": _OVERPASS}),
    "geojson": _features(
        ({"@id": "node/1"} | _STATION, [9.63, 47.33]),
        ({"@id": "way/5", "railway": "rail"}, [[9.63, 47.33], [9.6, 47.2]]),
    ),
    "stations-geojson": _features(({"code": "0071", "name": "Götzis", "zone": "WEST"}, [9.63, 47.33])),
    "railml-2": _RAILML_2,
    "railml-3": (assets.SAMPLE / "sample-plan.xml").read_text(encoding="utf-8").replace('"sigA"', '"0071"'),
    "railml-trains": _RAILML_TRAINS,
    "turtle": _TURTLE,
    "ntriples": _rdf(ox.RdfFormat.N_TRIPLES),
    "rdfxml": _rdf(ox.RdfFormat.RDF_XML),
    "jsonld": _rdf(ox.RdfFormat.JSON_LD),
}


def rows_of(table):
    return list(csv.reader(io.StringIO(table)))


def as_csv(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return out.getvalue()


def as_workbook(rows, top=0, left=0):
    """Typed as a spreadsheet would hold it: 0071 is the number 71, in the format 0000."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet("Data")
        for line, row in enumerate(rows, top):
            for column, cell in enumerate(row, left):
                if cell.isdigit():
                    sheet.write_number(line, column, int(cell), book.add_format({"num_format": "0" * len(cell)}))
                elif cell.lstrip("-").replace(".", "", 1).isdigit():
                    sheet.write_number(line, column, float(cell))
                elif cell[2:3] == ":":
                    share = (int(cell[:2]) * 60 + int(cell[3:])) / 1440
                    sheet.write_number(line, column, share, book.add_format({"num_format": "hh:mm"}))
                else:
                    sheet.write(line, column, cell)
    return out.getvalue()


def pbf():
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "out.pbf")
        with osmium.SimpleWriter(osmium.io.File(str(target), "pbf,pbf_compression=none")) as writer:
            for item in osmium.FileProcessor(osmium.io.FileBuffer(_OSM.encode(), "osm")):
                writer.add(item)
        return target.read_bytes()
