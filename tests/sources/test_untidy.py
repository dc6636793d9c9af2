"""The same data, saved another way, gives the same graph or a message that names the cause."""

import csv
import re
import unicodedata
from datetime import date
from functools import cache

import pytest

from railkg.errors import Refused
from tests.builders import Read, zipped
from tests.sources.specimens import DOCUMENTS, FEED, TABLES, as_csv, as_workbook, pbf, rows_of

NAMES = "SELECT ?name WHERE { [] a tt:Station ; rdfs:label ?name } ORDER BY ?name"


def cells(form, change, **dialect):
    """Changes the cells that have this form."""

    def save(text):
        rows = [[change(cell) if re.fullmatch(form, cell) else cell for cell in row] for row in rows_of(text)]
        return as_csv(rows, **dialect)

    return save


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def days(spelling):
    return cells(r"2026\d{4}", lambda cell: spelling(date.fromisoformat(cell)))


def times(spelling):
    return cells(r"\d\d:\d\d", lambda cell: spelling(int(cell[:2]), int(cell[3:])))


def thousands(marks):
    table = str.maketrans(",.", marks)
    return cells(
        r"-?\d+\.\d+|1500|3600", lambda cell: f"{float(cell):,}".removesuffix(".0").translate(table), delimiter=";"
    )


ENCODINGS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank lines around": lambda text: f"\n\n{text}\n\n",
    "two marks": lambda text: f"\ufeff\ufeff{text}",
}
LAYOUTS = {
    **{f"separator {mark!r}": cells("", str, delimiter=mark) for mark in ";\t|"},
    "all quoted": cells("", str, quoting=csv.QUOTE_ALL),
    "padding": cells(".+", lambda cell: f" {cell}\xa0 "),
    "fixed-width NULs": cells(r"\d+", lambda cell: f"{cell}\0\0"),
    "formulas that keep zeros": cells(r"0\d+", lambda cell: f'="{cell}"'),
    "NULL": cells("", lambda cell: "NULL"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "upper-case header": header(str.upper),
    "header in words": header(lambda line: line.replace("_", " ").title()),
    "header wrapped": header(lambda line: '"' + line.replace("_", "\n").replace(",", '","') + '"'),
    "title": lambda text: f"sep=,\nNetwork statement, winter\n\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "columns reversed": lambda text: as_csv(row[::-1] for row in rows_of(text)),
    "header repeated": lambda text: text + text.partition("\n")[0] + "\n",
    "total": lambda text: f"{text}Total,,3\n",
    "notes": lambda text: f"{text}# checked\n-----\nSource: the operator\n(3 rows)\n\x1a",
    "decimal commas": cells(r"-?\d+\.\d+", lambda cell: cell.replace(".", ","), delimiter=";"),
    **{f"thousands {marks!r}": thousands(marks) for marks in (",.", ".,", " ,", "'.")},
    "negatives in brackets": cells(r"-\d+\.\d+", lambda cell: f"({cell[1:]})"),
    **{
        f"dates {form}": days(lambda day, form=form: day.strftime(form))
        for form in ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", "%Y-%m-%d 00:00:00")
    },
    "dates as serials": days(lambda day: str((day - date(1899, 12, 30)).days)),
    "times with seconds": times(lambda hour, minute: f"{hour}:{minute:02}:00"),
    "times with AM": times(lambda hour, minute: f"{(hour - 1) % 12 + 1}:{minute:02} {'AP'[hour >= 12]}M"),
    "times with h": times(lambda hour, minute: f"{hour}h{minute:02}"),
    "times compact": times(lambda hour, minute: f"{hour:02}{minute:02}"),
    "times as shares of a day": times(lambda hour, minute: f"{(hour * 60 + minute) / 1440:.8f}"),
}


def read(kind, save=str):
    if kind == "gtfs":
        return Read("input", zipped({name: save(text) for name, text in FEED.items()}))
    return Read("input", save((TABLES | DOCUMENTS)[kind]))


@cache
def clean(kind):
    return read(kind).triples


def differing(kind, ways):
    texts = FEED.values() if kind == "gtfs" else [(TABLES | DOCUMENTS)[kind]]
    changing = {name: save for name, save in ways.items() if any(save(text) != text for text in texts)}
    return [name for name, save in changing.items() if read(kind, save).triples != clean(kind)]


@pytest.mark.parametrize("kind", [*TABLES, *DOCUMENTS, "gtfs"])
def test_encodings_and_line_ends_change_nothing_and_ids_keep_their_zeros(kind):
    assert any(re.search('"0071"|/0071>', term) for *_, term in clean(kind))
    assert differing(kind, ENCODINGS) == []


@pytest.mark.parametrize("kind", [*TABLES, "gtfs"])
def test_a_tables_layout_and_spellings_change_nothing(kind):
    assert differing(kind, LAYOUTS) == []


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("corner", [(0, 0), (3, 2)])
def test_a_workbook_with_typed_cells_is_the_same_table(kind, corner):
    assert Read("input", as_workbook(rows_of(TABLES[kind]), *corner)).triples == clean(kind)


def test_pbf_is_the_same_as_xml():
    assert Read("input", pbf()).triples == clean("osm-xml")


def stations(*names):
    return "code,name\n" + "".join(f"{code},{name}\n" for code, name in enumerate(names))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Děčín Břeclav Plzeň Přerov Čáslav Žďár Třebíč Beroun-Závodí"),
        ("cp1250", "Łódź Białystok Gdańsk Poznań"),
        ("cp1250", "Brașov Iași Galați Timișoara".translate(str.maketrans("șț", "şţ"))),
        ("cp1251", "Москва Самара Казань"),
        ("cp850", "Köln Düsseldorf München Nürnberg"),
        ("cp932", "東京 新宿 大阪 京都 名古屋 さいたま つくば ひたち"),
    ],
)
def test_another_code_page_is_refused_until_it_is_named(encoding, names):
    content = stations(*names.split()).encode(encoding)
    with pytest.raises(Refused, match=r"input, line 2: .* Give --encoding \w+") as refusal:
        Read("input", content)
    suggested = re.search(r"--encoding (\w+)", str(refusal.value))[1]
    assert Read("input", content, encoding=suggested).select(NAMES) == sorted((name,) for name in names.split())


@pytest.mark.parametrize(
    "names",
    [
        "Liège",
        "Tromsø",
        "ÄÖÜäöüß Gânö-Moçbélâ",
        "Liège Málaga Tromsø Köln",
        "Besançon Nîmes Sète Évry",
        "São Nº1 l’Alcúdia «Œuvre»",
    ],
)
def test_western_names_are_windows_1252(names):
    result = Read("input", stations(*names.split()).encode("cp1252"))
    assert result.select(NAMES) == sorted((name,) for name in names.split())
    assert any("read as Windows-1252" in note for note in result.notes)


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file():
    result = Read("input", stations("Děčín").encode() + "1,Köln\n".encode("cp1252"))
    assert (result.select(NAMES), any("stray" in note for note in result.notes)) == ([("Děčín",), ("Köln",)], True)


def test_a_station_is_not_taken_for_a_total():
    result = Read("input", "code,name,lat\nSUM,,1\nTOTAL,Total Raffinerie,2\nA,Total,3\nSum,,6\nTotal: 3 stations\n")
    assert (result.counts["stations"], result.notes["row with a total or a note"]) == (3, 2)


@pytest.mark.parametrize(
    ("heading", "lengths", "metres", "warned"),
    [
        ("length", "1.204 2.345 5", [1204, 2345, 5000], False),
        ("length", "1,204 0,9", [900, 1204], False),
        ("length", "1,204 0.9", [900, 1_204_000], False),
        ("length", "1,204", [1204], True),
        ("length [m]", "1,204 950", [950, 1204], True),
        ("length\n;;m", "1204 950", [950, 1204], False),
        ("Length (miles)", "10", [16093.44], False),
    ],
)
def test_the_column_tells_what_a_length_means(heading, lengths, metres, warned):
    rows = "".join(f"A;B{number};{length}\n" for number, length in enumerate(lengths.split()))
    result = Read("input", f"from;to;{heading}\n{rows}")
    found = [float(value) for (value,) in result.select("SELECT ?m WHERE { [] era:length ?m } ORDER BY ?m")]
    assert (found, any("number whose" in note for note in result.notes)) == (metres, warned)


def test_positions_with_minutes_and_compass_letters():
    result = Read("input", "code;lat;lon\nA;40°39'36\"N;4° 30' W\nB;S 33,5;151.25°E\n")
    positions = result.select("SELECT ?lat ?lon WHERE { [] wgs:lat ?lat ; wgs:long ?lon } ORDER BY ?lat")
    assert positions == [("-33.5", "151.25"), ("40.66", "-4.5")]


def test_times_with_their_dates():
    table = "train,station,arrival,departure\n1,A,,2026-01-07T08:00:00+01:00\n1,B,2026-01-09 09:00,\n"
    assert Read("input", table).triples == Read("input", "train,station,time,day\n1,A,8:00,1\n1,B,9:00,3\n").triples


@pytest.mark.parametrize(("heading", "encoding"), [("Kürzel", "cp1252"), ("Код", "cp1251")])
def test_a_heading_of_ones_own_in_a_code_page(heading, encoding):
    content, named = f"{heading};name\nA;Atown\n".encode(encoding), encoding * (encoding != "cp1252")
    result = Read("input", content, encoding=named, columns={"code": heading, "zone": "Zonne"})
    assert (result.select(NAMES), result.notes["--column whose heading is not in the table"]) == ([("Atown",)], 1)


def test_a_train_named_only_on_its_first_row():
    assert read("stop-times", lambda text: re.sub(r"(?m)^\d+(,\w+,[23])", r"\1", text)).triples == clean("stop-times")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stops.txt": FEED["stops.txt"].replace("\n00", "\n").replace(",0071", ",71")}, "dropped its leading zeros"),
        ({"calendar_dates.txt": "service_id,date,exception_type\n2,03/10/2026,1\n"}, "line 2: .* day or the month"),
    ],
)
def test_a_feed_that_is_in_doubt_is_refused(changes, message):
    with pytest.raises(Refused, match=message):
        Read("input", zipped(FEED | changes))


def test_values_that_cannot_be_read_are_counted():
    feed = Read("input", zipped(FEED | {"transfers.txt": FEED["transfers.txt"].replace("1500", "long")}))
    table = Read("input", TABLES["stop-times"].replace("312.5", "far"))
    linked = Read("input", DOCUMENTS["jsonld"].replace('"de"', '"d e"'))
    assert feed.notes["min_transfer_time that is not a number"] == table.notes["distance that is not a number"] == 1
    assert linked.notes == {"statement with an invalid IRI or language": 1}
