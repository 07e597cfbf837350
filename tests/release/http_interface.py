"""The site's routes and its OpenAPI schema: describing them, and finding what has been lost."""

import json
import re

from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

_PROSE = ("description", "summary", "title", "tags", "examples")
_LOWER_LIMITS = ("minimum", "minLength", "minItems")
_UPPER_LIMITS = ("maximum", "maxLength", "maxItems")


def list_routes(patterns=None, prefix="/"):
    """As in `/recordings/<int>/`: a caller never sees a parameter's name."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"<(?:(\w+):)?\w+>", _converter, str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from list_routes(entry.url_patterns, route)
        else:
            yield route


def _converter(match):
    return f"<{match[1] or 'str'}>"


def describe_schema():
    """Each operation under its method and path, and each component under its `$ref`."""
    rendered = OpenApiJsonRenderer().render(
        SchemaGenerator().get_schema(public=True), renderer_context={}
    )
    schema = json.loads(rendered)
    found = {
        f"{method.upper()} {path}": operation
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    }
    for kind, components in schema["components"].items():
        found |= {f"#/components/{kind}/{name}": part for name, part in components.items()}
    return {name: _drop_prose(part) for name, part in found.items()}


def _drop_prose(part, holds_fields=False):
    if isinstance(part, list):
        return [_drop_prose(item) for item in part]
    if not isinstance(part, dict):
        return part
    return {
        key: _drop_prose(value, key == "properties" and not holds_fields)
        for key, value in part.items()
        if holds_fields or key not in _PROSE
    }


def find_losses(released, current):
    """What would stop a client that was written against `released`."""
    for name, operation in released.items():
        if name.startswith("#"):
            continue
        if name in current:
            old, new = _inline(operation, released), _inline(current[name], current)
            yield from _compare_operations(old, new, name)
        else:
            yield f"{name} is gone"


def _inline(part, components):
    """With each reference replaced by what it names, so that a component may be renamed."""
    if isinstance(part, list):
        return [_inline(item, components) for item in part]
    if not isinstance(part, dict):
        return part
    found = {key: _inline(value, components) for key, value in part.items() if key != "$ref"}
    if "$ref" in part:
        found = _inline(components[part["$ref"]], components) | found
    if len(found.get("allOf", ())) == 1:
        found = found.pop("allOf")[0] | found
    return found


def _compare_operations(old, new, where):
    if old["operationId"] != new["operationId"]:  # Generated clients name their methods by it.
        yield f"{where}: operationId is no longer {old['operationId']}"
    yield from _compare(_parameters(old), _parameters(new), where, is_sent=True)
    old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield f"{where}: a body is newly required"
    yield from _compare_bodies(old_body, new_body, f"{where} request", is_sent=True)
    for status, response in old["responses"].items():
        if status in new["responses"]:
            yield from _compare_bodies(response, new["responses"][status], f"{where} {status}")
        else:
            yield f"{where} {status} is gone"


def _parameters(operation):
    """As the schema of one object."""
    found = {f"{p['in']} {p['name']}": p for p in operation.get("parameters", ())}
    return {
        "properties": {name: parameter["schema"] for name, parameter in found.items()},
        "required": [name for name, parameter in found.items() if parameter.get("required")],
    }


def _compare_bodies(old, new, where, is_sent=False):
    for media, content in old.get("content", {}).items():
        if media in new.get("content", {}):
            yield from _compare(content["schema"], new["content"][media]["schema"], where, is_sent)
        else:
            yield f"{where} as {media} is gone"


def _compare(old, new, where, is_sent):
    """What is sent may be accepted more widely, and what is answered promised more firmly."""
    for key in ("type", "format", "default"):
        if key in old and old[key] != new.get(key):
            yield f"{where}: {key} was {old[key]!r} and is {new.get(key)!r}"
    if lost := [value for value in old.get("enum", ()) if value not in new.get("enum", [value])]:
        yield f"{where}: {lost} can no longer be chosen"
    causes = _find_narrowing(old, new) if is_sent else _find_loosening(old, new)
    yield from (f"{where}: {cause}" for cause in causes)
    for name, field in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _compare(field, new["properties"][name], f"{where} > {name}", is_sent)
        else:
            yield f"{where} > {name} is gone"
    for key in ("items", "additionalProperties"):
        if isinstance(old.get(key), dict):
            yield from _compare(old[key], new.get(key) or {}, f"{where}[]", is_sent)
    for key in ("oneOf", "anyOf", "allOf"):
        for choice in old.get(key, ()):
            if all(any(_compare(choice, other, where, is_sent)) for other in new.get(key, [new])):
                yield f"{where}: a part of its {key} is gone"


def _find_narrowing(old, new):
    for name in sorted({*new.get("required", ())} - {*old.get("required", ())}):
        yield f"{name} is newly required"
    if old.get("nullable") and not new.get("nullable"):
        yield "null is no longer accepted"
    for key in ("enum", "pattern"):
        if key in new and (key not in old or (key == "pattern" and old[key] != new[key])):
            yield f"it has a new {key}"
    for key in (*_LOWER_LIMITS, *_UPPER_LIMITS):
        widest = min if key in _LOWER_LIMITS else max
        if key in new and (key not in old or widest(old[key], new[key]) != new[key]):
            yield f"{key} is tighter"


def _find_loosening(old, new):
    for name in sorted({*old.get("required", ())} - {*new.get("required", ())}):
        yield f"{name} is no longer always given"
    if new.get("nullable") and not old.get("nullable"):
        yield "it may newly be null"
