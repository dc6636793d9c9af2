from django.db import models


class Constraint(models.Model):
    """A rule that a user saved. One with the name of a built-in rule takes its place."""

    name = models.CharField(max_length=80, unique=True)
    profile = models.CharField(max_length=20)
    """`generic` stands for every profile."""
    definition = models.JSONField()
    """The keys of a rule in a rules file."""
    user = models.CharField(max_length=150)
    changed = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["name"]
        default_permissions = ["add"]

    def __str__(self) -> str:
        return self.name
