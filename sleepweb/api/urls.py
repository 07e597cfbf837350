"""The routes of the API's reference page, its schema and the feed of changes."""

from django.urls import path
from django.views.generic import TemplateView

from sleepweb.api.changes.views import Changes
from sleepweb.api.views import Schema

urlpatterns = [
    path("rest/", TemplateView.as_view(template_name="api_docs.html"), name="api-docs"),
]
api_urlpatterns = [
    path("schema/", Schema.as_view(), name="schema"),
    path("changes/", Changes.as_view(), name="api-changes"),
]
