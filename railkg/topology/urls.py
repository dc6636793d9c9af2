from django.urls import path

from railkg.topology import views

urlpatterns = [path("topology/", views.overview, name="topology")]
