"""The routes that add simulated data."""

from django.urls import path

from sleepweb.demo import views

urlpatterns = [
    path("demo/", views.add_wrist_demo, name="demo"),
    path("models/demo/", views.add_sensor_demo, name="models-demo"),
]
