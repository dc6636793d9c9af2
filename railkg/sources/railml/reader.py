"""Reads whatever a railML file holds. Its elements tell the version, as files misstate it."""

from railkg.errors import Refused
from railkg.sources import xml
from railkg.sources.plan_writer import PlanWriter
from railkg.sources.railml import rollingstock, timetable, version2, version3
from railkg.sources.railml.builder import Builder, every
from railkg.sources.reading import File, Reading


def read(file: File, reading: Reading) -> None:
    root = xml.parse(file, reading)
    builder = Builder(root, file, reading)
    if every(root, "netElement"):
        version3.read(root, builder)
    elif every(root, "trackTopology"):
        version2.read(root, builder)
    if plan := builder.finish():
        member = file.name.partition("/")[2]  # an archive may hold several files with the same ids
        PlanWriter(plan, (reading.dataset, member) if member else (reading.dataset,), reading.triples).write()
    trains = bool(every(root, "trainPart"))
    stock = not every(root, "netElement") and bool(every(root, "vehicle") or every(root, "formation"))
    if trains:
        timetable.read(root, file, reading)
    if stock:
        rollingstock.read(root, file, reading)
    if not (plan or trains or stock):
        wanted = "tracks, net elements, or railML 2 train parts or vehicles"
        raise Refused(f"{file.name} has no {wanted}.{reading.report.causes()}")
