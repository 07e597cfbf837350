"""REST fields for engines' parameters and a protocol's rules, from their declarations."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from scoring.engines.base import Parameter
from scoring.engines.registry import ENGINES
from scoring.errors import ParameterError
from scoring.protocols.rules import RULE_PARAMETERS, resolve_rules
from scoring.settings import Settings


def _parameter_schema(parameter: Parameter) -> dict[str, Any]:
    kinds = {bool: "boolean", int: "integer", float: "number", str: "string"}
    schema = {
        "type": kinds[type(parameter.default)],
        "description": f"{parameter.label} {parameter.unit and f'({parameter.unit})'}".strip(),
        "default": parameter.default,
        "minimum": parameter.minimum,
        "maximum": parameter.maximum,
        "enum": list(parameter.choices) or None,
    }
    return {key: value for key, value in schema.items() if value is not None}


def _object_schema(properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "additionalProperties": False}


@extend_schema_field(
    _object_schema(
        {
            name: _object_schema({p.name: _parameter_schema(p) for p in engine.parameters})
            for name, engine in ENGINES.items()
        }
    )
)
class ParametersField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> dict[str, dict[str, Any]]:
        given: Any = super().to_internal_value(data)
        if not isinstance(given, dict) or not all(isinstance(v, dict) for v in given.values()):
            raise serializers.ValidationError(
                'Give an object such as {"oakley": {"threshold": 20}}.'
            )
        try:
            Settings(parameters=given)
        except ParameterError as error:
            raise serializers.ValidationError(str(error)) from error
        return {
            name: {key: ENGINES[name].resolve(values)[key] for key in values}
            for name, values in given.items()
        }


@extend_schema_field(_object_schema({p.name: _parameter_schema(p) for p in RULE_PARAMETERS}))
class RulesField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        given: Any = super().to_internal_value(data)
        if not isinstance(given, dict):
            raise serializers.ValidationError('Give an object such as {"naps": "confirmed"}.')
        try:
            resolved = resolve_rules(given)
        except ParameterError as error:
            raise serializers.ValidationError(str(error)) from error
        return {name: resolved[name] for name in given}
