"""The process that runs a load from the site when there is no broker."""

import os
import sys

import django

if __name__ == "__main__":
    os.nice(5)  # the pages come first
    django.setup()

    from railkg.loading import pipeline
    from railkg.loading.models import Load

    pipeline.run(Load.objects.get(pk=sys.argv[1]))
