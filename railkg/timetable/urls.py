from django.urls import path

from railkg.timetable import journey_views, train_views

urlpatterns = [
    path("journeys/", journey_views.journey_page, name="journeys"),
    path("journeys/direct/", journey_views.direct_page, name="direct"),
    path("journeys/interchanges/", journey_views.interchange_page, name="interchanges"),
    path("journeys/isochrone/", journey_views.isochrone_page, name="isochrone"),
    path("trains/", train_views.train_list, name="trains"),
    path("trains/<path:key>/", train_views.train_page, name="train"),
    path("departures/<path:key>/", train_views.board_page, name="departures"),
]
