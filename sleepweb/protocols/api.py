"""Protocols over REST. The pages make their changes through these same calls."""

import json
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from sleepweb.clinic.access import HasRole, actor_of, signed_in_user
from sleepweb.clinic.models import Clinic
from sleepweb.common.validation import validate
from sleepweb.protocols import editing, lookup
from sleepweb.protocols.models import SavedProtocol
from sleepweb.protocols.serializers import (
    ChangeSerializer,
    DefaultSerializer,
    OfferSerializer,
    ProtocolSerializer,
    offer_json,
)


class ProtocolView(generics.GenericAPIView):
    """Every role may read. Only editors may write."""

    serializer_class: Any = OfferSerializer

    def get_permissions(self) -> list[Any]:
        editors = [] if self.request.method in SAFE_METHODS else [HasRole(*editing.EDITORS)()]
        return [*super().get_permissions(), *editors]

    @property
    def clinic(self) -> Clinic:
        return signed_in_user(self.request).clinic

    def answer(self, row: SavedProtocol, status: int = 200) -> Response:
        is_default = lookup.default_protocol(self.clinic).name == row.name
        offer = lookup.Offer(row.protocol, row, is_default)
        return Response(OfferSerializer(offer_json(offer)).data, status)


@extend_schema_view(get=extend_schema(summary="List the shipped protocols, then the clinic's own"))
class ProtocolList(ProtocolView, generics.ListAPIView):
    def get_queryset(self) -> Any:
        return [offer_json(offer) for offer in lookup.offers_of(self.clinic).values()]

    @extend_schema(
        summary="Save a protocol", request=ProtocolSerializer, responses={201: OfferSerializer}
    )
    def post(self, request: Request) -> Response:
        values = validate(ProtocolSerializer(data=request.data))
        return self.answer(editing.create_protocol(actor_of(request), values), 201)


class ProtocolDetail(ProtocolView):
    @extend_schema(summary="Read one of the clinic's protocols")
    def get(self, request: Request, pk: int) -> Response:
        return self.answer(lookup.saved_or_404(self.clinic, pk))

    @extend_schema(summary="Change a protocol. No stored scoring changes", request=ChangeSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        lookup.saved_or_404(self.clinic, pk)
        changes = validate(ChangeSerializer(data=request.data, partial=True))
        seen = changes.pop("base_revision", None)
        return self.answer(editing.change_protocol(actor_of(request), pk, changes, seen))

    @extend_schema(summary="Delete a protocol that is not the default. No stored scoring changes")
    def delete(self, request: Request, pk: int) -> Response:
        editing.delete_protocol(actor_of(request), pk)
        return Response(status=204)


class ProtocolFile(ProtocolView):
    @extend_schema(
        summary="Download a protocol for `sleepweb score --protocol FILE`",
        responses=ProtocolSerializer,
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        row = lookup.saved_or_404(self.clinic, pk)
        name = f"protocol-{slugify(row.name) or row.pk}.json"
        return HttpResponse(
            json.dumps(row.protocol.to_json(), indent=2) + "\n",
            "application/json",
            headers={"Content-Disposition": content_disposition_header(True, name)},
        )


class Default(ProtocolView):
    serializer_class = DefaultSerializer

    @extend_schema(summary="Read which protocol scores the clinic's uploads")
    def get(self, request: Request) -> Response:
        return Response({"protocol": lookup.default_protocol(self.clinic).name})

    @extend_schema(summary="Choose the protocol for the clinic's later uploads")
    def put(self, request: Request) -> Response:
        given = validate(DefaultSerializer(data=request.data))
        editing.set_default(actor_of(request), given["protocol"])
        return Response(given)
