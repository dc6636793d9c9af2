from django.urls import path

from railkg.explore import views
from railkg.explore.endpoint import endpoint

urlpatterns = [
    path("sparql", endpoint, name="sparql"),
    path("sparql/", endpoint),
    path("console/", views.console, name="console"),
    path("resource/", views.resource, name="resource"),
    path("ontologies/", views.ontology_list, name="ontologies"),
    path("ontologies/<slug:name>/", views.ontology, name="ontology"),
]
