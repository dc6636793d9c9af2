from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from railkg.site import api, views

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health),
    path("login/", LoginView.as_view(template_name="login.html"), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("api/", api.urls()),
    *(path("", include(f"railkg.{app}.urls")) for app in (*api.APPS, "access")),
]
