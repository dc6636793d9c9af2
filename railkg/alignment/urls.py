from django.urls import path

from railkg.alignment import views

urlpatterns = [path("alignment/", views.overview, name="alignment")]
