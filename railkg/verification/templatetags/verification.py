from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from railkg.ui.requests import revision_of
from railkg.verification import subjects
from railkg.verification.engine.builtins import as_text

register = template.Library()


@register.filter
def plain(value: Any) -> str:
    return "" if value is None else as_text(value)


@register.simple_tag(takes_context=True)
def report_link(context: Any, name: str) -> str:
    """A link to a dataset's report, if it is loaded and can be verified."""
    revision = revision_of(context.request)
    if (dataset := revision.manifest.datasets.get(name)) is None or not subjects.kinds(revision, dataset):
        return ""
    return format_html('<a class="button" href="{}">Verify</a>', reverse("report", args=[name]))
