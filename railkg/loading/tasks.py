"""A load and its steps as Celery tasks."""

import logging
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from celery import Celery, signals
from django.conf import settings
from django.db import connection
from kombu import Connection
from kombu.exceptions import OperationalError

from railkg.graph.current import data_folder
from railkg.loading import crews, fetching, pipeline, recovery, steps
from railkg.loading.models import Load

WATCH_S = 10

app = Celery("railkg", broker=settings.RAILKG_BROKER_URL or "memory://")
app.conf.update(
    task_ignore_result=True,  # results are in the database and the data folder
    # A task is taken only by a free process, and acknowledged at once. So Redis's visibility timeout never applies,
    # and a worker holds no message that it would crash trying to give back to a Redis that has gone.
    worker_disable_prefetch=True,
    worker_max_memory_per_child=500_000,  # kB; a process keeps the memory of its largest load
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 5, "max_retries": 2},
)
app.conf.beat_schedule = {
    entry: {"task": "railkg.refresh", "schedule": settings.RAILKG_REFRESH_SECONDS, "args": fetching.scheduled(entry)}
    for entry in settings.RAILKG_REFRESH
}


@app.task(name="railkg.refresh")
def refresh(source: str, country: str) -> None:
    if load := fetching.fetch_or_record(source, country):
        pipeline.run(load, _workers)


@app.task(name="railkg.run_load")
def run_load(number: int) -> None:
    if load := Load.objects.filter(pk=number).first():
        pipeline.run(load, _workers)


@app.task(name="railkg.run_step")
def run_step(folder: str) -> None:
    steps.help_with([str(data_folder().work / folder)])


@signals.worker_ready.connect
def _start_watching(**_: object) -> None:
    threading.Thread(target=_watch, daemon=True).start()


def _watch() -> None:
    """End the loads of dead workers, and offer those that wait again: a message can die with Redis or a worker."""
    while True:
        try:
            recovery.settle()
            waiting = list(Load.objects.filter(state=Load.State.QUEUED).reverse().values_list("pk", flat=True))
            with app.connection_for_write() as broker:
                # While messages are left, every worker is busy, and these loads may well be among them.
                if waiting and not _backlog(broker):
                    for number in waiting:
                        run_load.apply_async([number], connection=broker)
        except Exception as error:
            logging.getLogger(__name__).warning("Could not look for waiting loads: %s", error)
        finally:
            connection.close()
        time.sleep(WATCH_S)


def _backlog(broker: Connection) -> int:
    return broker.default_channel.queue_declare(app.conf.task_default_queue, durable=True, auto_delete=False)[1]


@contextmanager
def _workers() -> Iterator[crews.Offer]:
    reachable = True

    def offer(offered: Sequence[steps.Step]) -> None:
        nonlocal reachable
        try:
            for step in offered if reachable else ():
                run_step.apply_async([str(step.folder.relative_to(data_folder().work))], retry=False)
        except OperationalError:  # with the broker gone, the load does the steps itself
            reachable = False

    yield offer
