from django.urls import path

from railkg.explore import class_views, console_views, ontology_views, resource_views, search_views
from railkg.explore.endpoint import endpoint

urlpatterns = [
    path("sparql", endpoint, name="sparql"),
    path("sparql/", endpoint),
    path("console/", console_views.console, name="console"),
    path("console/run", console_views.run, name="run-query"),
    path("console/download", console_views.download, name="download-result"),
    path("console/terms", console_views.terms, name="query-terms"),
    path("console/save", console_views.save, name="save-query"),
    path("console/saved/<slug:name>/", console_views.saved_query, name="saved-query"),
    path("console/saved/<slug:name>/delete", console_views.delete, name="delete-query"),
    path("resource/", resource_views.resource_page, name="resource"),
    path("search/", search_views.search_page, name="search"),
    path("search/suggest", search_views.suggestions, name="suggest"),
    path("classes/", class_views.class_page, name="classes"),
    path("ontologies/", ontology_views.ontology_list, name="ontologies"),
    path("ontologies/<str:name>/", ontology_views.ontology_page, name="ontology"),
]
