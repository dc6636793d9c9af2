import uuid
from pathlib import Path

from django.db import models

from railkg.graph.current import data_folder

LOCK = "lock"


class Loads(models.QuerySet):
    def unfinished(self) -> "Loads":
        return self.filter(state__in=[Load.State.QUEUED, Load.State.RUNNING])

    def with_folder(self, work: Path) -> "Loads":
        try:
            return self.filter(key=uuid.UUID(work.name))
        except ValueError:
            return self.none()


class Load(models.Model):
    """One request to change the graph, and its report."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    key = models.UUIDField(default=uuid.uuid4, unique=True)
    summary = models.TextField()
    order = models.JSONField(default=dict)
    """What to do: `files` to read, datasets to `remove`, and `options` for derivations."""
    user = models.CharField(max_length=150, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    created = models.DateTimeField(auto_now_add=True)
    finished = models.DateTimeField(null=True)
    report = models.JSONField(default=dict)
    error = models.TextField(blank=True)

    objects = Loads.as_manager()

    class Meta:
        ordering = ["-id"]
        default_permissions = ["add"]

    def __str__(self) -> str:
        return self.summary

    @property
    def work(self) -> Path:
        return data_folder().work / self.key.hex

    @property
    def lock(self) -> Path:
        """Held by the process that prepares or runs the load."""
        return self.work / LOCK

    @property
    def ended(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)
