"""The routes of the protocols' pages and REST calls."""

from django.urls import path

from sleepweb.protocols import api, views

urlpatterns = [
    path("protocols/", views.protocols, name="protocols"),
    path("protocols/new/", views.new_protocol, name="protocol-new"),
    path("protocols/<int:pk>/", views.edit_protocol, name="protocol"),
]

api_urlpatterns = [
    path("protocols/", api.ProtocolList.as_view(), name="api-protocols"),
    path("protocols/default/", api.Default.as_view(), name="api-protocol-default"),
    path("protocols/<int:pk>/", api.ProtocolDetail.as_view(), name="api-protocol"),
    path("protocols/<int:pk>/file/", api.ProtocolFile.as_view(), name="api-protocol-file"),
]
