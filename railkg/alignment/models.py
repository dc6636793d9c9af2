from django.db import models


class Decision(models.Model):
    """What a person said about a link. It names records by IRI, so it outlives loads and rollbacks."""

    class Verdict(models.TextChoices):
        ACCEPTED = "accepted"
        REJECTED = "rejected"

    record = models.TextField()
    target = models.TextField()
    verdict = models.CharField(max_length=10, choices=Verdict)
    summary = models.TextField()
    user = models.CharField(max_length=150)
    created = models.DateTimeField(auto_now_add=True)
    undone = models.DateTimeField(null=True)
    undone_by = models.CharField(max_length=150, blank=True)

    class Meta:
        ordering = ["-id"]
        default_permissions = ["add"]

    def __str__(self) -> str:
        return f"{self.summary}: {self.verdict}"
