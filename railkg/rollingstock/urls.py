from django.urls import path

from railkg.rollingstock import views

urlpatterns = [
    path("rolling-stock/", views.formation_list, name="rolling-stock"),
    path("rolling-stock/pieces/<path:key>/", views.piece_page, name="piece"),
]
