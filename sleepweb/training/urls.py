"""The routes of labels, sensors and models."""

from django.urls import path

from sleepweb.training import api, views

urlpatterns = [
    path("models/", views.models, name="models"),
    path("models/new/", views.new_model, name="model-new"),
    path("models/<int:pk>/", views.model, name="model"),
    path("recordings/<int:pk>/labels/", views.labels, name="recording-labels"),
]

api_urlpatterns = [
    path("models/", api.ModelList.as_view(), name="api-models"),
    path("models/engines/", api.Trainers.as_view(), name="api-trainers"),
    path("models/<int:pk>/", api.ModelDetail.as_view(), name="api-model"),
    path("models/<int:pk>/file/", api.ModelFile.as_view(), name="api-model-file"),
    path("models/<int:pk>/cancel/", api.Cancel.as_view(), name="api-model-cancel"),
    path("models/<int:pk>/activate/", api.Activate.as_view(), name="api-model-activate"),
    path("models/<int:pk>/deactivate/", api.Deactivate.as_view(), name="api-model-deactivate"),
    path("recordings/<int:pk>/labels/", api.Labels.as_view(), name="api-labels"),
    path("recordings/<int:pk>/sensors/", api.Sensors.as_view(), name="api-sensors"),
]
