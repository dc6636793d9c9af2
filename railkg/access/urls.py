from django.urls import path

from railkg.access import views

urlpatterns = [
    path("account/", views.account, name="account"),
    path("account/password/", views.change_password, name="change-password"),
    path("account/tokens/", views.add_token, name="add-token"),
    path("account/tokens/<int:number>/revoke/", views.revoke_token, name="revoke-token"),
]
