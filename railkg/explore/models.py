from django.conf import settings
from django.db import models


class SavedQuery(models.Model):
    """A query that everyone who can read the site can run."""

    name = models.CharField(max_length=120, unique=True)
    title = models.CharField(max_length=120)
    query = models.TextField()
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+")
    saved = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "saved queries"

    def __str__(self) -> str:
        return self.title
