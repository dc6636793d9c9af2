"""The process that runs a load from the site when there is no broker."""

import sys

import django

if __name__ == "__main__":
    django.setup()

    from railkg.loading import pipeline
    from railkg.loading.models import Load

    pipeline.run(Load.objects.get(pk=sys.argv[1]))
