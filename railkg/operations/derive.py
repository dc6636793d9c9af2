from railkg.graph.derivation import Derivation, Job
from railkg.operations import placement
from railkg.stations.register import Register
from railkg.timetable.build import Schedule
from railkg.timetable.stops import Stops


def _place(job: Job) -> None:
    schedule, register = Schedule.open(job.index("timetable")), Register.open(job.index("register"))
    placement.lay(schedule, Stops.open(job.index("transfers")).stops, register, job.memo).save(job.folder)


DERIVATIONS = (
    Derivation(
        "placement", "Laying trains on the lines", _place, uses=("register", "timetable", "transfers"), version=5
    ),
)
