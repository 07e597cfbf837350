"""The routes that export and erase a patient."""

from django.urls import path

from sleepweb.operations import api, views

urlpatterns = [path("patients/<int:pk>/erase/", views.erase, name="patient-erase")]

api_urlpatterns = [
    path("patients/<int:pk>/export/", api.Export.as_view(), name="api-patient-export"),
    path("patients/<int:pk>/erase/", api.Erase.as_view(), name="api-patient-erase"),
]
