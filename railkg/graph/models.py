from django.db import models


class Publication(models.Model):
    """A published revision. The one row that is `current` is the pointer that all readers follow."""

    number = models.AutoField(primary_key=True)
    folder = models.CharField(max_length=64, unique=True)
    parent = models.IntegerField(null=True)
    created = models.DateTimeField(auto_now_add=True)
    summary = models.TextField()
    triples = models.BigIntegerField()
    current = models.BooleanField(default=False)
    upkeep = models.BooleanField(default=False)
    """It only brought decisions or derived data up to date, so it is no step of its own to undo, or to keep."""

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["current"], condition=models.Q(current=True), name="one_current_revision")
        ]

    def __str__(self) -> str:
        return f"revision {self.number}"
