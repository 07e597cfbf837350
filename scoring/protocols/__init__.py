"""Scoring protocols: a named choice of inputs, engines, onset rule, naps and validity."""

from scoring.protocols.protocol import Protocol
from scoring.protocols.rules import RULE_PARAMETERS, Rules
from scoring.protocols.shipped import PROTOCOLS, STANDARD, find_protocol

__all__ = ["PROTOCOLS", "RULE_PARAMETERS", "STANDARD", "Protocol", "Rules", "find_protocol"]
