from django.urls import path

from railkg.topology import views

urlpatterns = [
    path("topology/", views.overview, name="topology"),
    path("topology/<str:name>/", views.network_page, name="network"),
    path("topology/<str:name>/element/", views.element_page, name="element"),
]
