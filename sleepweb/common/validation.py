from typing import Any

from rest_framework.serializers import BaseSerializer


def validate(serializer: BaseSerializer) -> dict[str, Any]:
    """What was sent, or a 400 that names the fields."""
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
