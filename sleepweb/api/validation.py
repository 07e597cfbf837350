from typing import Any

from rest_framework.serializers import Serializer


def checked(serializer: Serializer) -> dict[str, Any]:
    """What was sent, or a 400 that names the fields."""
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
