"""A report as a FHIR R4 Bundle. docs/integrator/fhir.md describes it."""

import base64
import hashlib
import json
import uuid
from collections import Counter
from datetime import datetime
from typing import Any

from django.utils.timezone import now

from scoring.metrics.catalogue import AMOUNTS, CLOCK_TIMES, NIGHTLY
from scoring.metrics.measure import Measure
from scoring.study import Night
from sleepweb.protocols.wording import protocol_name
from sleepweb.reports import contents
from sleepweb.reports.draft import Draft, Signature

Json = dict[str, Any]

LOINC = "http://loinc.org"
UCUM = "http://unitsofmeasure.org"
_OWN = uuid.UUID("6f1c9d3e-5b7a-4e28-9c41-d0a83be7f652")
OWN_CODES = _OWN.urn  # for what has no standard code that we know of
_HL7 = "http://terminology.hl7.org/CodeSystem"

_OBSERVED = "total_sleep_minutes"  # the other measures are its components
_CONTROLS = {code: " " for code in range(32) if chr(code) not in "\t\r\n"}


def bundle(draft: Draft, pdf: bytes, signature: Signature | None = None) -> bytes:
    recording = draft.recording
    # The same in every version, and in no other installation.
    origin = f"{recording.pk} {recording.created_at.timestamp()} {recording.sha256}"
    patient_id = _id(f"patient {draft.patient.pk} {draft.patient.created_at.timestamp()}")
    device_id = _id(f"device {origin}")
    shared = {"status": _status(draft, signature), "subject": _reference(patient_id)}
    shared |= {"issued": _instant(signature.time)} if signature else {}
    nights: dict[uuid.UUID, Json] = {}
    sleeps_by_date: Counter[Any] = Counter()
    for night in draft.study.nights:
        sleeps_by_date[night.date] += 1
        night_id = _id(f"night {origin} {night.date} {sleeps_by_date[night.date]}")
        nights[night_id] = _observation(draft, night) | shared | {"device": _reference(device_id)}
    report = _report(draft, pdf, signature) | shared | {"result": list(map(_reference, nights))}
    resources = {
        patient_id: _patient(draft),
        device_id: _device(draft),
        **nights,
        _id(f"report {origin}"): report,
    }
    test_data = _coding(f"{_HL7}/v3-ActReason", "HTEST")
    meta = {"security": [test_data] if draft.simulated else []}
    whole = {
        "resourceType": "Bundle",
        "meta": meta,
        "type": "collection",
        "timestamp": _instant(signature.time if signature else now()),
        "entry": [_entry(key, resource | {"meta": meta}) for key, resource in resources.items()],
    }
    return json.dumps(_pruned(whole), ensure_ascii=False, allow_nan=False).encode()


def _status(draft: Draft, signature: Signature | None) -> str:
    if draft.recording.withdrawn:
        return "entered-in-error"
    if signature is None:
        return "preliminary"
    return "amended" if draft.previous else "final"


def _patient(draft: Draft) -> Json:
    patient = draft.patient
    return {
        "resourceType": "Patient",
        "identifier": [
            {
                "type": {"coding": [_coding(f"{_HL7}/v2-0203", "MR")]},
                "value": patient.identifier,
                "assigner": {"display": draft.clinic.name},
            }
        ],
        "name": [{"text": patient.name}],
        "birthDate": patient.birth_date and patient.birth_date.isoformat(),
    }


def _device(draft: Draft) -> Json:
    data = draft.study.recording
    return {
        "resourceType": "Device",
        "type": _concept(OWN_CODES, "actigraph", "Activity monitor"),
        "deviceName": [{"name": data.device, "type": "model-name"}] if data.device.strip() else [],
        "serialNumber": data.serial,
    }


def _observation(draft: Draft, night: Night) -> Json:
    provenance = draft.study.scoring.provenance
    method = f"Actigraphy: {provenance.rest_engine} and {provenance.sleep_engine}"
    method += f", model {draft.scoring.model_label}" if draft.scoring.model_label else ""
    method += f"; protocol {protocol_name(provenance)}" if provenance.protocol else ""
    notes = contents.cautions(draft)
    notes += ["Corrected by hand."] * night.corrected
    resource = {
        "resourceType": "Observation",
        "category": [{"coding": [_coding(f"{_HL7}/observation-category", "activity")]}],
        "code": _code(NIGHTLY[_OBSERVED]),
        "effectivePeriod": {
            "start": _instant(night.rest_start),
            "end": _instant(night.rest_end),
        },
        "bodySite": {"text": contents.placement(draft)},
        "method": {"text": f"{method}; Sleepweb {provenance.version}"},
    }
    if not night.valid:  # A program that reads the value would not read a note beside it.
        why = f"The night is not valid. {'. '.join(night.problems)}."
        return resource | _absent(why) | {"note": [{"text": note} for note in notes]}
    if night.estimated:
        notes.append("Latency and efficiency are estimates: the start of rest was inferred.")
    components = []
    for name in (*AMOUNTS, *CLOCK_TIMES):
        measure, value = NIGHTLY[name], getattr(night, name)
        if measure.code and name != _OBSERVED and (value or not measure.is_clock):
            components.append(_coded_value(measure, value, night.estimated))
    observed = _coded_value(NIGHTLY[_OBSERVED], getattr(night, _OBSERVED))
    return resource | observed | {"note": [{"text": n} for n in notes], "component": components}


def _code(measure: Measure, estimated: bool = False) -> Json:
    assert measure.code is not None
    text = measure.code.text + " (estimate)" * (estimated and measure.estimable)
    return _concept(LOINC if measure.code.loinc else OWN_CODES, measure.code.code, text)


def _coded_value(measure: Measure, value: Any, estimated: bool = False) -> Json:
    coded = {"code": _code(measure, estimated)}
    if measure.is_clock:
        return coded | {"valueDateTime": _instant(value)}
    return coded | _quantity(value, measure.ucum)


def _report(draft: Draft, pdf: bytes, signature: Signature | None) -> Json:
    sha1 = hashlib.sha1(pdf, usedforsecurity=False).digest()  # the hash that R4 prescribes
    version = f"version {draft.version}" if signature else "draft"
    return {
        "resourceType": "DiagnosticReport",
        "code": _concept(OWN_CODES, "actigraphy-report", "Actigraphy report"),
        "effectivePeriod": {
            "start": _instant(draft.start),
            "end": _instant(draft.end),
        },
        "performer": [{"display": draft.clinic.name}],
        "resultsInterpreter": [{"display": signature.name}] if signature else [],
        "conclusion": draft.report.interpretation,
        "presentedForm": [
            {
                "contentType": "application/pdf",
                "language": "en",
                "data": base64.b64encode(pdf).decode(),
                "size": len(pdf),
                "hash": base64.b64encode(sha1).decode(),
                "title": f"Actigraphy report, {version}",
            }
        ],
    }


def _id(name: str) -> uuid.UUID:
    return uuid.uuid5(_OWN, name)


def _reference(key: uuid.UUID) -> Json:
    return {"reference": key.urn}


def _entry(key: uuid.UUID, resource: Json) -> Json:
    own = {"system": "urn:ietf:rfc:3986", "value": key.urn}
    identifiers = [*resource.get("identifier", []), own]
    return {"fullUrl": key.urn, "resource": resource | {"id": str(key), "identifier": identifiers}}


def _instant(time: datetime) -> str:
    return time.isoformat(timespec="seconds")


def _coding(system: str, code: str) -> Json:
    return {"system": system, "code": code}


def _concept(system: str, code: str, text: str) -> Json:
    return {"coding": [_coding(system, code)], "text": text}


def _quantity(value: float | None, unit: str) -> Json:
    if value is None:
        return _absent("It cannot be computed for this night.")
    return {"valueQuantity": {"value": round(value, 2), "unit": unit, "system": UCUM, "code": unit}}


def _absent(why: str) -> Json:
    return {"dataAbsentReason": _concept(f"{_HL7}/data-absent-reason", "unknown", why)}


def _pruned(value: Any) -> Any:
    """FHIR allows no null, no empty text, list or object, and no control character."""
    if isinstance(value, dict):
        parts = {key: _pruned(part) for key, part in value.items()}
        return {key: part for key, part in parts.items() if part is not None} or None
    if isinstance(value, list):
        return [part for part in map(_pruned, value) if part is not None] or None
    if isinstance(value, str):
        return value.translate(_CONTROLS).strip() or None
    return value
