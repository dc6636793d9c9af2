from django.urls import path

from railkg.operations import views

urlpatterns = [
    path("operations/", views.traffic_page, name="operations"),
    path("operations/hops/", views.hops_page, name="hops"),
    path("operations/hops/<path:key>/", views.train_page, name="train-sections"),
    path("operations/compatibility/", views.compatibility_page, name="compatibility"),
    path("operations/closure/", views.closure_page, name="closure"),
]
