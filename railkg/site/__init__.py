"""The Django project: settings, root URLs, the WSGI and Celery apps, and the command line."""
