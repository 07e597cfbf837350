"""What the OpenAPI schema says of every call: its token, its errors and its safe retry."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension

from sleepweb.api.idempotency import HEADER

ERROR = {
    "type": "object",
    "required": ["error", "code", "fields"],
    "properties": {
        "error": {"type": "string", "description": "A sentence for a person."},
        "code": {"type": "string", "description": "A word for a program."},
        "fields": {
            "type": "object",
            "description": "Messages by field, if fields are at fault.",
            "additionalProperties": {"type": "array", "items": {"type": "string"}},
        },
    },
}
ERRORS = {
    "400": "The request is malformed, or its values are refused.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The role does not allow this, or the token can only read.",
    "404": "Nothing is there, or it belongs to another clinic.",
    "409": "The request conflicts with what is stored, or with work that has not finished.",
    "default": "Any other error.",
}
KEY = {
    "in": "header",
    "name": HEADER,
    "description": "Any unique text. A repeat within 24 hours gets the first answer again.",
    "schema": {"type": "string", "minLength": 1, "maxLength": 255, "pattern": "^[ -~]+$"},
}


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "sleepweb.api.authentication.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def describe_conventions(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    result["components"].setdefault("schemas", {})["Error"] = ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            for status, meaning in ERRORS.items():
                response = operation["responses"].setdefault(status, {})
                response["description"] = response.get("description") or meaning
                response["content"] = content
            if method == "post":
                operation.setdefault("parameters", []).append(KEY)
    return result
