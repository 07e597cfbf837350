"""The routes of the views that explain a scoring."""

from django.urls import path

from sleepweb.insights import api, diary, views

urlpatterns = [
    path("recordings/<int:pk>/diary/", diary.comparison_page, name="recording-diary"),
    path("recordings/<int:pk>/rhythm/", views.rhythm, name="recording-rhythm"),
    path("recordings/<int:pk>/evidence/", views.evidence, name="recording-evidence"),
    path("recordings/<int:pk>/evidence/<slug:part>.json", views.evidence_part),
    path("recordings/<int:pk>/agreement/", views.agreement, name="recording-agreement"),
    path("patients/<int:pk>/comparison/", views.comparison, name="patient-comparison"),
]

api_urlpatterns = [
    path("recordings/<int:pk>/diary/", diary.Comparison.as_view()),
    path("recordings/<int:pk>/rhythm/", api.RecordingRhythm.as_view(), name="api-rhythm"),
    path("recordings/<int:pk>/agreement/", api.RecordingAgreement.as_view(), name="api-agreement"),
    path("patients/<int:pk>/comparison/", api.PatientComparison.as_view(), name="api-comparison"),
]
