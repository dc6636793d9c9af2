from django.urls import path

from railkg.verification import editor_views, views

# No dataset's name holds a slash, so the rules' pages can never be taken for one's report.
urlpatterns = [
    path("verification/", views.overview, name="verification"),
    path("verification/-/rules/", editor_views.rule_list, name="rules"),
    path("verification/-/rules/import", editor_views.take_over, name="import-rules"),
    path("verification/-/rules/enable", editor_views.enable, name="enable-rule"),
    path("verification/-/constraint/", editor_views.editor, name="constraint"),
    path("verification/-/constraint/save", editor_views.save, name="save-constraint"),
    path("verification/-/constraint/delete", editor_views.delete, name="delete-constraint"),
    path("verification/<str:name>/", views.report_page, name="report"),
    path("verification/<str:name>/checks/", views.checks_page, name="checks"),
    path("verification/<str:name>/changes/", views.changes_page, name="changes"),
]
