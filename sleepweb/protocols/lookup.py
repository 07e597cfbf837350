"""The protocols that a clinic can score with."""

from dataclasses import dataclass

from rest_framework.exceptions import ValidationError
from rest_framework.generics import get_object_or_404

from scoring.protocols import PROTOCOLS, STANDARD, Protocol
from sleepweb.clinic.models import Clinic
from sleepweb.protocols.models import DefaultProtocol, SavedProtocol


@dataclass(frozen=True)
class Offer:
    """A protocol as one clinic sees it."""

    protocol: Protocol
    saved: SavedProtocol | None  # None if it is shipped
    is_default: bool


def offers_of(clinic: Clinic) -> dict[str, Offer]:
    """By name: the shipped protocols, then the clinic's own.

    The clinic's own keeps its name even if an upgrade ships another of that name.
    """
    chosen = DefaultProtocol.objects.filter(clinic=clinic).first()
    default = chosen.name if chosen else STANDARD.name
    own = SavedProtocol.objects.filter(clinic=clinic).order_by("name")
    shipped = {name: Offer(protocol, None, name == default) for name, protocol in PROTOCOLS.items()}
    return shipped | {row.name: Offer(row.protocol, row, row.name == default) for row in own}


def default_protocol(clinic: Clinic) -> Protocol:
    """The protocol for a recording for which nobody chose one."""
    return next((o.protocol for o in offers_of(clinic).values() if o.is_default), STANDARD)


def protocol_named(clinic: Clinic, name: str) -> Protocol:
    """Raises a 400 that lists the clinic's choices if there is no such protocol."""
    offers = offers_of(clinic)
    if name not in offers:
        why = f"There is no protocol {name!r}. Choose from: {', '.join(offers)}."
        raise ValidationError({"protocol": [why]})
    return offers[name].protocol


def saved_or_404(clinic: Clinic, id: int) -> SavedProtocol:
    """The saved protocol, if it is this clinic's."""
    return get_object_or_404(SavedProtocol.objects.filter(clinic=clinic), pk=id)
