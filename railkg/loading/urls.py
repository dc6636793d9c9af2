from django.urls import path

from railkg.loading import formations, views

urlpatterns = [
    path("datasets/", views.datasets, name="datasets"),
    path("datasets/upload/", views.upload, name="upload"),
    path("datasets/sample/", views.load_sample, name="load-sample"),
    path("datasets/apply/", views.apply_decisions, name="apply-decisions"),
    path("datasets/remove/", views.remove, name="remove"),
    path("datasets/loads/<int:number>/", views.load_page, name="load"),
    path("datasets/revisions/<int:number>/rollback/", views.rollback, name="rollback"),
    path("datasets/export/<str:name>", views.download, name="export"),
    path("rolling-stock/editor/", formations.editor_page, name="formation-editor"),
]
