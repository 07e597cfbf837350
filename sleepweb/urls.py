"""Each app's `urlpatterns` are mounted at /, and its `api_urlpatterns` at /api/v1/."""

from django.urls import URLPattern, URLResolver, include, path

from diary import urls as diary
from sleepweb import views
from sleepweb.api import urls as api
from sleepweb.clinic import urls as clinic
from sleepweb.diaries import urls as diaries
from sleepweb.insights import urls as insights
from sleepweb.operations import urls as operations
from sleepweb.recordings import urls as recordings
from sleepweb.reports import urls as reports
from sleepweb.training import urls as training

urlpatterns: list[URLPattern | URLResolver] = [
    path("static/plotly/plotly.min.js", views.plotly_bundle, name="plotly-bundle"),
]
for app in (api, clinic, diary, diaries, recordings, insights, reports, training, operations):
    urlpatterns += [
        path("", include(getattr(app, "urlpatterns", []))),
        path("api/v1/", include(getattr(app, "api_urlpatterns", []))),
    ]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
