"""What docker-compose.yml describes, as plain processes: two web servers, two workers, Redis and PostgreSQL."""

import re
import shlex
import threading
from contextlib import ExitStack
from itertools import count

import psutil
import psycopg
import yaml
from celery import Celery

from tests.builders import TURTLE, gtfs
from tests.loading import sites
from tests.loading.sites import ROOT, WRITING, Gates, ended, kill, leftovers, load, register, served, upload
from tests.processes import Redis, postgres_server, wait_for


class Machines:
    def __init__(self, folder, stack):
        services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
        ours = [service for service in services.values() if "build" in service]
        commands = [shlex.split(service["command"])[1:] for service in ours]
        assert [command[0] for command in commands] == ["serve", "serve", "worker", "worker"]
        assert all(service["volumes"] == ["data:/data"] for service in ours)
        self.redis, self.database = stack.enter_context(Redis()), stack.enter_context(postgres_server())
        settings = {name: re.sub(r"\$\{\w+:-(.*)\}", r"\1", value) for name, value in ours[0]["environment"].items()}
        settings |= {"RAILKG_BROKER_URL": self.redis.url, "RAILKG_DATABASE_URL": self.database}
        self.gates = Gates(folder / "gates")
        self.railkg = self.gates.installation(folder / "data", **settings)
        self._stack, self._commands, self._versions = stack, commands[2:], count(1)
        self.start_workers()  # with the web servers, on a folder and a database that are new
        self.sites = [
            stack.enter_context(self.railkg.serving(*command[1:], "--host", "127.0.0.1")) for command in commands[:2]
        ]
        self.site = self.sites[0]
        headers = sites.token(self.railkg)
        for site in self.sites:
            site.headers.update(headers)
        load(self.site, {"at.xml": register(0)})

    def start_workers(self):
        self.workers = [self._stack.enter_context(self.railkg.start(*command)) for command in self._commands]

    def worker_of(self, process):
        [worker] = [one.pid for one in self.workers if one.pid == psutil.Process(process).ppid()]
        return worker

    def start_load(self):
        self.gates.forget()
        version = str(next(self._versions))
        return version, upload(self.site, {"at.xml": register(version)})

    def served(self):
        [version] = {served(site) for site in self.sites}
        return version

    def revisions(self):
        return self.site.get("/healthz").json()["revision"]


def feed(name):
    return gtfs({name: f"{name}1 8:00, {name}2 9:00"})


def test_several_machines(tmp_path, subtests):
    """One test, so that one set of machines serves all the checks, however the tests are shared out."""
    with ExitStack() as stack:
        machines = Machines(tmp_path, stack)
        for check in (
            files_are_read_and_derived_on_both_workers_at_once,
            two_loads_both_land_with_one_writer_at_a_time,
            no_answer_mixes_two_revisions,
            a_long_load_and_a_task_that_comes_again_run_once,
            a_process_killed_at_any_stage_loses_nothing,
            a_killed_helper_s_step_is_done_again,
            a_load_outlives_redis_and_its_database_connection,
            a_waiting_load_outlives_its_message,
        ):
            with subtests.test(check.__name__):
                check(machines, machines.gates)
                wait_for(lambda: not leftovers(machines.site, machines.railkg.folder))
        assert not (machines.railkg.folder / "railkg.sqlite3").exists()


def files_are_read_and_derived_on_both_workers_at_once(machines, gates):
    with gates.holding("deriving"):
        with gates.holding("reading"):
            url = upload(machines.site, {f"{name}.zip": feed(name) for name in "abcd"})
            readers = gates.reached("reading", processes=4)
            assert len({machines.worker_of(process) for process in readers}) == 2
        assert len({machines.worker_of(process) for process in gates.reached("deriving", processes=3)}) == 2
    report = ended(machines.sites[1], url)["report"]
    assert (len(gates.passed("reading")), len(gates.passed("deriving"))) == (
        4,
        sum(step["runs"] for step in report["derived"]),
    )
    removal = machines.site.post("/api/removals", json={"datasets": list("abcd")}).json()
    assert ended(machines.site, removal["url"])["state"] == "done"


def two_loads_both_land_with_one_writer_at_a_time(machines, gates):
    before = machines.revisions()
    gates.forget()
    with gates.holding("sealing"):
        with gates.holding("reading"):
            urls = [upload(site, {f"{n}.ttl": TURTLE + f":s :p {n} ."}) for n, site in enumerate(machines.sites)]
            gates.reached("reading", processes=2)
        gates.reached("sealing")
        wait_for(lambda: any("Waiting for another load" in machines.site.get(url).text for url in urls))
        assert len(gates.passed("drafting")) == 1
        assert machines.site.post("/api/rollback").status_code == 400
    assert sorted(ended(machines.site, url)["report"]["revision"] for url in urls) == [before + 1, before + 2]
    for site in machines.sites:
        answer = site.get("/sparql", params={"query": "SELECT ?o { <urn:x:s> ?p ?o } ORDER BY ?o", "format": "csv"})
        assert answer.text.split() == ["o", "0", "1"]


def no_answer_mixes_two_revisions(machines, gates):
    """The pointer swings between two revisions as fast as it can, while pages that read several indexes are made."""
    versions = {machines.served()}
    revisions = [machines.revisions()]
    version, url = machines.start_load()
    revisions.append(ended(machines.site, url)["report"]["revision"])
    stop, seen = threading.Event(), []

    def swing():
        while not stop.is_set():
            for revision in revisions:
                machines.site.post("/api/rollback", json={"revision": revision})

    swinging = threading.Thread(target=swing)
    swinging.start()
    try:
        while len(seen) < 20 or len(set(seen)) < 2:
            seen.append(frozenset(re.findall(r"town (\d+)", machines.sites[1].get("/stations/ATA/").text)))
    finally:
        stop.set()
        swinging.join()
    assert set(seen) == {frozenset([one]) for one in (*versions, version)}


def a_long_load_and_a_task_that_comes_again_run_once(machines, gates):
    def deliver():
        wait_for(lambda: len(gates.passed("queued")) - len(gates.passed("returned")) <= 1)
        returned = len(gates.passed("returned"))
        app.send_task("railkg.run_load", [int(url.rpartition("/")[2])])
        wait_for(lambda: len(gates.passed("returned")) > returned)

    before = machines.revisions()
    with Celery(broker=machines.redis.url, set_as_current=False) as app:
        with gates.holding("sealing"), app.connection_for_write(transport_options={"visibility_timeout": 0}) as broker:
            version, url = machines.start_load()
            gates.reached("sealing")
            # What every worker does now and then: it queues again each task that has outlasted the timeout.
            broker.default_channel.qos.restore_visible(interval=1)
            deliver()
            assert machines.site.get(url).json()["state"] == "running"
        report = ended(machines.site, url)["report"]
        wait_for(lambda: len(gates.passed("queued")) == len(gates.passed("returned")))
        deliver()
    assert (len(gates.passed("reading")), len(gates.passed("drafting"))) == (1, 1)
    assert (ended(machines.site, url)["report"], machines.revisions(), machines.served()) == (
        report,
        before + 1,
        version,
    )


def a_process_killed_at_any_stage_loses_nothing(machines, gates):
    for stage in WRITING:
        before = machines.served()
        with gates.holding(stage):
            _, url = machines.start_load()
            kill(*gates.reached(stage), *gates.passed("reading"))
        assert (ended(machines.site, url)["state"], machines.served()) == ("failed", before), stage
        load(machines.site, {"other.ttl": TURTLE + f':a :b "{stage}" .'})
    with gates.holding("queued"):
        version, url = machines.start_load()
        kill(*gates.reached("queued"))
    assert (ended(machines.site, url)["state"], machines.served()) == ("done", version)


def a_killed_helper_s_step_is_done_again(machines, gates):
    gates.forget()
    with gates.holding("reading"):
        url = upload(machines.site, {f"{name}.ttl": TURTLE + f":{name} :b 1 ." for name in "xy"})
        helpers = gates.reached("reading", processes=2)
        lock = next((machines.railkg.folder / "work").glob("*/lock"))
        [helper] = [one for one in helpers if str(lock) not in [file.path for file in psutil.Process(one).open_files()]]
        kill(helper)
    assert [dataset["triples"] for dataset in ended(machines.site, url)["report"]["datasets"]] == [1, 1]
    assert len(gates.passed("reading")) == 3


def a_load_outlives_redis_and_its_database_connection(machines, gates):
    before = machines.served()
    with gates.holding("drafting"):
        version, url = machines.start_load()
        gates.reached("drafting")
        machines.redis.kill()
        with psycopg.connect(machines.database) as database:
            database.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
                " WHERE pid <> pg_backend_pid() AND backend_type = 'client backend'"
            )
        assert machines.served() == before
        refused = ended(machines.site, upload(machines.site, {"late.ttl": TURTLE + ":a :b 1 ."}))
        assert "RAILKG_BROKER_URL does not answer" in refused["error"]
    assert (ended(machines.site, url)["state"], machines.served()) == ("done", version)
    machines.redis.start()
    load(machines.site, {"late.ttl": TURTLE + ":a :b 1 ."})
    assert [worker.poll() for worker in machines.workers] == [None, None]


def a_waiting_load_outlives_its_message(machines, gates):
    """Both workers die whole in mid-load, and then Redis, with the next load's message in it."""
    before = machines.served()
    with gates.holding("storing"):
        _, killed = machines.start_load()
        gates.reached("storing")
        mains = [psutil.Process(worker.pid) for worker in machines.workers]
        kill(*[process.pid for main in mains for process in (main, *main.children(recursive=True))])
    assert (ended(machines.site, killed)["state"], machines.served()) == ("failed", before)
    version, url = machines.start_load()
    machines.redis.kill()
    machines.redis.start()
    machines.start_workers()
    assert (ended(machines.site, url)["state"], machines.served()) == ("done", version)
