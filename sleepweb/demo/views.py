"""The buttons that add simulated data."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from sleepweb.clinic.access import signed_in
from sleepweb.demo import sensors, wrist


@require_POST
def add_wrist_demo(request: HttpRequest) -> HttpResponse:
    return redirect(wrist.add_demo(request))


@require_POST
def add_sensor_demo(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    added = sensors.add_demo_nights(sensors.demo_patient(user), user)
    messages.success(request, f"{len(added)} simulated nights were added, with their labels.")
    return redirect("model-new")
