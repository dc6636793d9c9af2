"""Whatever is done to a file, its reader gives valid triples or a refusal that names the file."""

import contextlib
import io
import random
import re
import zipfile

import pyoxigraph as ox
import pytest

from railkg.errors import Refused
from railkg.graph.writer import ntriples
from tests.builders import Read, zipped
from tests.processes import Installation
from tests.sources import specimens
from tests.sources.test_files import PACKINGS

ROUNDS = 30
ODD_VALUES = [
    *("", " ", "0", "-1", "1.5", "1e9", "1e308", "-1e999", "NaN", "9" * 30, "9" * 5000, "2147483648", "²", "٣"),
    *("0001-01-01", "9999-12-31", "2026-02-30", "99:99:99", "999:00", "true", "null", "[]", "{}", "[[1]]", "\\ud800"),
    *("a b", "../..", "%", "<", ">", "&#10;", "\\", "'", '"', "\0", "{0}", "_:", "=1", "*", "(", "😀", "x" * 5000),
]
# An attribute's value, a JSON value or key, or a cell.
_VALUE = re.compile(rb'(?<=")[^"<>,:\n=]*(?=")|(?<=: )[-\d.]+|(?<=[,\n])[^,\n"<]*(?=[,\n])')


def _value(data, rng):
    """One of the file's own values in another place makes loops, duplicates and references of the wrong kind."""
    if not (places := list(_VALUE.finditer(data))):
        return data
    place, new = rng.choice(places), rng.choice([rng.choice(ODD_VALUES).encode(), rng.choice(places)[0]])
    if rng.random() < 0.2 and place[0]:
        return _VALUE.sub(lambda found: new if found[0] == place[0] else found[0], data)
    return data[: place.start()] + new + data[place.end() :]


def _part(data, rng):
    """Drops or repeats an attribute, an element or a line."""
    form = rng.choice([rb' \w+="[^"]*"', rb"<[^<>]*/>", rb"(?s)<(\w+)[ >].*?</\1>", rb".*\n"])
    if not (parts := list(re.finditer(form, data[(start := rng.choice([0, rng.randrange(len(data) + 1)])) :]))):
        return data
    part = rng.choice(parts)
    return data[: start + part.start()] + part[0] * rng.choice([0, 0, 2]) + data[start + part.end() :]


def _bytes(data, rng):
    place = rng.randrange(len(data) + 1)
    return data[:place] + rng.choice([b"", rng.randbytes(1) + data[place + 1 :], data[place + rng.randrange(20) :]])


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        data = rng.choices([_value, _part, _bytes], [6, 3, 1])[0](data, rng)
    return data


def _damaged_member(members, rng):
    name = rng.choice(sorted(members))
    return zipped(members | {name: damaged(members[name], rng)})


def _damaged_workbook(rng):
    with zipfile.ZipFile(io.BytesIO(specimens.as_workbook(specimens.rows_of(specimens.TABLES["stop-times"])))) as book:
        members = {name: book.read(name) for name in book.namelist() if not re.search("docProps|theme", name)}
    return _damaged_member(members, rng)


MAKERS = {
    **{
        kind: lambda rng, text=text: damaged(text.encode(), rng)
        for kind, text in (specimens.TABLES | specimens.DOCUMENTS).items()
    },
    "gtfs": lambda rng: _damaged_member({name: text.encode() for name, text in specimens.FEED.items()}, rng),
    "xlsx": _damaged_workbook,
    "pbf": lambda rng: _bytes(specimens.pbf(), rng),
    "packed": lambda rng: _bytes(rng.choice(PACKINGS)(specimens.TABLES["stations"].encode()), rng),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_damage_gives_a_result_or_a_refusal(kind):
    refusals = []
    for seed in range(ROUNDS):
        try:
            read = Read("input", MAKERS[kind](random.Random(f"{kind} {seed}")))
            assert len(list(ox.parse(ntriples(read.frame), ox.RdfFormat.N_TRIPLES))) == read.frame.height > 0
        except Refused as refusal:
            refusals.append(str(refusal))
        except BaseException as error:
            error.add_note(f"with seed {seed}")
            raise
    assert [message for message in refusals if not message.startswith("input") or len(message) > 1500] == []


def test_what_is_read_from_damaged_files_can_be_derived_from(tmp_path):
    files = []
    for kind, make in MAKERS.items():
        for seed in range(ROUNDS):
            (path := tmp_path / kind).write_bytes(make(random.Random(f"{kind} {seed}")))
            with contextlib.suppress(Refused):
                Read(path)
                files.append(path)
                break
    assert len(files) > 15
    assert "Traceback" not in Installation(tmp_path / "data")("load", *files).stderr
