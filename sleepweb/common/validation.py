"""Validating what a REST caller sent."""

from typing import Any

from rest_framework.serializers import BaseSerializer


def validate(serializer: BaseSerializer) -> dict[str, Any]:
    """The serializer's validated data. Raises a 400 that names the fields at fault."""
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
