from django.urls import path

from railkg.alignment import comparison_views, review_views, views

urlpatterns = [
    path("alignment/", views.overview, name="alignment"),
    path("alignment/review/", review_views.queue_page, name="review"),
    path("alignment/review/decide/", review_views.decide, name="decide"),
    path("alignment/review/<int:number>/undo/", review_views.undo, name="undo"),
    path("alignment/sections/", comparison_views.lines_page, {"name": "sections"}, name="sections"),
    path("alignment/tunnels/", comparison_views.lines_page, {"name": "tunnels"}, name="tunnels"),
    path("alignment/discrepancies/", comparison_views.discrepancy_page, name="discrepancies"),
    path("alignment/switches/", comparison_views.switch_page, name="switches"),
]
