"""Past each limit a file is refused, by a process that has little memory and little time."""

import gzip
import io
import json
import os
import re
import subprocess
import sys
import zipfile

import pytest
import zstandard

from railkg import assets
from railkg.errors import Refused
from railkg.sources.reading import File
from railkg.sources.unpack import unpack
from tests.builders import Read, zipped
from tests.sources.specimens import as_workbook

MANY = 200_000
RDF = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="urn:x:">{}</r:RDF>'.format
LAUGHS = '<!DOCTYPE r [<!ENTITY a0 "ha">' + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(10)) + "]>"
# The kernel ends the process past 1 GB of data, or past 20 s of CPU for one file.
CAPPED = """
import pathlib, resource, sys, time
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
from railkg.errors import Refused
from tests.builders import Read
for line in sys.stdin:
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 20, resource.RLIM_INFINITY))
    try:
        print("read", Read(pathlib.Path(line.strip())).counts, flush=True)
    except Refused as refusal:
        print(ascii(str(refusal)), flush=True)
"""


def workbook(part, old, new):
    with zipfile.ZipFile(io.BytesIO(as_workbook([["code", "name"], ["A", "Atown"]]))) as book:
        members = {name: book.read(name).decode() for name in book.namelist()}
    assert old in members[part]
    return zipped(members | {part: members[part].replace(old, new)})


def nested(depth):
    return b"code,name\nA,Atown\n" if not depth else gzip.compress(nested(depth - 1))


def deep_json(depth):
    return '{"@id": "urn:a", "urn:b": ' + "[" * (depth - 1) + "1" + "]" * (depth - 1) + "}"


def deep_terms(depth):
    return "<urn:a> <urn:b> " + "<<( <urn:a> <urn:b> # )>>\n" * depth + "1" + ")>>" * depth + "."


def chained(length):
    context = {f"t{n}": f"t{n + 1}:x" for n in range(length)}
    return json.dumps({"@context": context, "@id": "urn:a", "t0": 1})


SHEET = "xl/worksheets/sheet1.xml"
CASES = {
    "a terabyte of zeros": (lambda: zstandard.compress(bytes(2**26)) * 2**14, "1,000 times its size"),
    "archives in archives": (lambda: nested(5), "nested more than 4 deep"),
    "archives to the limit": (lambda: nested(4), "^read"),
    "many files": (lambda: zipped({f"{n}": "" for n in range(10_001)}), "more than 10,000 files"),
    "deep JSON": (lambda: '{"elements":' + "[" * MANY, "nested more than 256 deep"),
    "deep JSON-LD": (lambda: deep_json(257), "nested more than 256 deep"),
    "JSON-LD to the limit": (lambda: deep_json(256), "^read"),
    "deep XML": (lambda: "<railml>" + "<a>" * MANY, "nested more than 256 deep"),
    "deep RDF/XML": (lambda: RDF("<r:Description><x:p>" * MANY), "nested more than 256 deep"),
    "deep triple terms": (lambda: deep_terms(MANY), "nested more than 256 deep"),
    "triple terms to the limit": (lambda: deep_terms(256), "^read"),
    "a chain of JSON-LD terms": (lambda: chained(20_000), "through more than 10 others"),
    "a chain to the limit": (lambda: chained(10), "^read"),
    "entities in RDF/XML": (lambda: LAUGHS + RDF("<r:Description><x:p>&a10;</x:p></r:Description>"), "XML entities"),
    "entities in RINF": (lambda: LAUGHS + '<RINFData><MemberStateCode Code="&a10;"/></RINFData>', "XML entities"),
    "a long term": (lambda: f'<urn:a> <urn:b> "{"x" * 2**25}" .', "longer than 16 MB"),
    "a long line": (lambda: "code,name\nA," + "x" * 2**23, "line 2 is longer than 4 MB"),
    "a far cell": (lambda: workbook(SHEET, 'r="B2"', 'r="XFD1048576"'), "limit is 50,000,000 cells"),
    "a far format": (
        lambda: workbook(SHEET, "</sheetData>", '<row r="1048576"><c r="XFD1048576"/></row></sheetData>'),
        "^read",
    ),
    "a false size": (lambda: workbook(SHEET, "A1:B2", "A1:XFD1048576"), "^read"),
    "a false count": (
        lambda: workbook("xl/sharedStrings.xml", 'uniqueCount="4"', 'uniqueCount="9999999999"'),
        "damaged",
    ),
    # Each of these once made a pattern or a table grow with the square of its size, or faster.
    "one wide row": (lambda: "code,name\n" + "A,B\n" * 50_000 + "C" + "," * MANY + "\n", "^read"),
    "a wide header": (lambda: "code,name" + "," * 60_000 + "\n" + "A,B\n" * MANY, "^read"),
    "open quotes": (lambda: "code,name\nA,B\nC" + ',"x"y' * MANY + "\n", "^read"),
    "open brackets": (lambda: "(" * 60_000 + ",a\n", "not in a known format"),
    "blank nodes": (lambda: "_:" * 30_000, "not in a known format"),
    "open instructions": (lambda: "<?" * 30_000, "not in a known format"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_limit_holds_under_a_cap_on_memory_and_time(case, capped, tmp_path):
    make, outcome = CASES[case]
    content = make()
    (tmp_path / "input").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert re.search(outcome, capped(tmp_path / "input"))


@pytest.fixture(scope="module")
def capped():
    if sys.platform != "linux":
        pytest.skip("only Linux enforces RLIMIT_DATA")
    threads = {"POLARS_MAX_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"}  # their stacks count as data
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    processes = []

    def read(path):
        if not processes or processes[-1].poll() is not None:
            processes.append(
                subprocess.Popen([sys.executable, "-c", CAPPED], cwd=assets.ROOT, env=os.environ | threads, **pipes)
            )
        print(path, file=processes[-1].stdin)
        return processes[-1].stdout.readline() or pytest.fail(f"the reader died with status {processes[-1].wait()}")

    yield read
    processes[-1].communicate()


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data, "xl/workbook.xml": ""})])
def test_unpacking_stops_at_the_operators_limit(tmp_path, pack):
    (tmp_path / "big").write_bytes(pack(bytes(3 * 2**20)))
    with pytest.raises(Refused, match=r"more than 2 MB, .*RAILKG_MAX_UNPACKED_MB"):
        unpack(File("big", tmp_path / "big"), tmp_path, 2 * 2**20)


def test_a_format_that_is_read_whole_has_a_limit_of_its_own(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.write(b"<railml>")
        file.truncate(2**31 + 1)  # sparse, so it takes no room
    with pytest.raises(Refused, match="larger than 2,048 MB"):
        Read(tmp_path / "big")
