from django.urls import path

from railkg.stations import views

urlpatterns = [
    path("stations/", views.station_list, name="stations"),
    path("stations/suggest", views.suggestions, name="suggest-stations"),
    path("stations/<path:key>/", views.station_page, name="station"),
]
