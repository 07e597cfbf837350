from django.urls import path
from django.views.generic import TemplateView
from drf_spectacular.renderers import OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView

from sleepweb.api.changes.views import Changes

schema = SpectacularAPIView.as_view(renderer_classes=[OpenApiJsonRenderer2, OpenApiYamlRenderer])

urlpatterns = [
    path("rest/", TemplateView.as_view(template_name="api_docs.html"), name="api-docs"),
]
api_urlpatterns = [
    path("schema/", schema, name="schema"),
    path("changes/", Changes.as_view(), name="api-changes"),
]
