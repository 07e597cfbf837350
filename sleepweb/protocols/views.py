"""The list of a clinic's protocols, and the form for one."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from scoring.engines.registry import ENGINES, PUBLISHED, REST_ENGINES, SLEEP_ENGINES
from scoring.protocols import RULE_PARAMETERS, STANDARD
from sleepweb.clinic.access import requires, signed_in_user
from sleepweb.protocols import lookup, wording
from sleepweb.protocols.editing import EDITORS


def declared_choices() -> dict[str, Any]:
    """What templates/protocols/_choices.html makes its fields from."""
    return {
        "rule_parameters": RULE_PARAMETERS,
        "rest_engines": REST_ENGINES.values(),
        "sleep_engines": SLEEP_ENGINES.values(),
        "engines": [engine for engine in ENGINES.values() if engine.parameters],
        "always_run": PUBLISHED,
    }


@require_safe
def protocols(request: HttpRequest) -> HttpResponse:
    """The default first, then the clinic's own, then the shipped ones."""
    user = signed_in_user(request)
    offers = sorted(
        lookup.offers_of(user.clinic).values(), key=lambda o: (not o.is_default, not o.saved)
    )
    context = {
        "offers": [(offer, wording.protocol_sentences(offer.protocol)) for offer in offers],
        "may_edit": user.has_role(*EDITORS),
    }
    return render(request, "protocols/list.html", context)


@require_safe
@requires(*EDITORS)
def new_protocol(request: HttpRequest) -> HttpResponse:
    """The form, filled from the protocol that `from` names."""
    offers = lookup.offers_of(signed_in_user(request).clinic)
    if (source := offers.get(request.GET.get("from", STANDARD.name))) is None:
        raise Http404
    values = source.protocol.to_json() | {"name": "", "description": ""}
    context = {"source": source.protocol.name, "values": values}
    return render(request, "protocols/form.html", context | declared_choices())


@require_safe
@requires(*EDITORS)
def edit_protocol(request: HttpRequest, pk: int) -> HttpResponse:
    saved = lookup.saved_or_404(signed_in_user(request).clinic, pk)
    context = {"saved": saved, "values": saved.protocol.to_json()}
    return render(request, "protocols/form.html", context | declared_choices())
