from django.urls import path

from railkg.operations import closure_views, compatibility_views, views

urlpatterns = [
    path("operations/", views.traffic_page, name="operations"),
    path("operations/hops/", views.hops_page, name="hops"),
    path("operations/hops/<path:key>/", views.train_page, name="train-sections"),
    path("operations/compatibility/", compatibility_views.compatibility_page, name="compatibility"),
    path("operations/closure/", closure_views.closure_page, name="closure"),
]
