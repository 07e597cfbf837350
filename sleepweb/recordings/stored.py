"""What a scoring was asked to do, in the forms that jobs and scorings store.

Every key is spelt out here, so that renaming a field cannot change what is stored. The forms are
described in docs/contributor/stored-formats.md.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from scoring.errors import ParameterError
from scoring.formats.options import ReadOptions
from scoring.protocols import Protocol

# These names are public already, as REST fields and as flags.
READ_OPTIONS = tuple(option.name for option in fields(ReadOptions))


@dataclass(frozen=True)
class ScoringRequest:
    """How to read and score a recording. An empty value leaves the choice to the default."""

    rest_engine: str = ""
    sleep_engine: str = ""
    as_published: bool = False
    parameters: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by engine
    model_id: int | None = None  # of one of the clinic's trained models
    timezone: str = ""
    # Only the options that were given, by name. An empty value takes back an earlier answer.
    read_options: Mapping[str, str] = field(default_factory=dict)
    protocol: Protocol | None = None  # a copy, as it stood when it was chosen
    rules: Mapping[str, Any] | None = None  # over the protocol's. None: nothing was said of them

    def to_stored(self) -> dict[str, Any]:
        """Version 1 of the stored form, which leaves out empty values."""
        chosen = {
            "rest_engine": self.rest_engine,
            "sleep_engine": self.sleep_engine,
            "as_published": self.as_published,
            "parameters": {engine: dict(values) for engine, values in self.parameters.items()},
            "model": self.model_id,
            "timezone": self.timezone,
            "protocol_snapshot": self.protocol and self.protocol.to_json(),
            "rules": dict(self.rules or {}),
        }
        stored = {key: value for key, value in chosen.items() if value}
        return stored | {"read_options": dict(self.read_options)}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "ScoringRequest":
        """Refuses a key that it does not know, since ignoring one would score in another way."""
        left = dict(stored)
        snapshot = left.pop("protocol_snapshot", None)
        asked = cls(
            rest_engine=left.pop("rest_engine", ""),
            sleep_engine=left.pop("sleep_engine", ""),
            as_published=left.pop("as_published", False),
            parameters=left.pop("parameters", {}),
            model_id=left.pop("model", None),
            timezone=left.pop("timezone", ""),
            read_options=left.pop("read_options", {}),
            protocol=Protocol.from_json(snapshot) if snapshot else None,
            rules=left.pop("rules", None),
        )
        if unknown := [*left, *(name for name in asked.read_options if name not in READ_OPTIONS)]:
            raise ParameterError(
                f"This version of Sleepweb does not know the scoring option {unknown[0]}. Ask your "
                "administrator to run the same version on the site and on every worker."
            )
        return asked

    def to_read_options(self) -> ReadOptions:
        """The options to give to the file's reader."""
        return ReadOptions(**self.read_options)

    def with_read_options(self, options: ReadOptions) -> "ScoringRequest":
        """The same request, with the options by which the file was in fact read."""
        used = {name: value for name in READ_OPTIONS if (value := getattr(options, name))}
        return replace(self, read_options=used)

    def carry_over(self, earlier: "ScoringRequest") -> "ScoringRequest":
        """This request, with the zone, read options and protocol of `earlier` where it has none.

        Rules belong to the protocol that they override, so naming a protocol leaves them behind.
        """
        keeps_rules = self.rules is None and self.protocol is None
        return replace(
            self,
            timezone=self.timezone or earlier.timezone,
            read_options={**earlier.read_options, **self.read_options},
            protocol=self.protocol or earlier.protocol,
            rules=earlier.rules if keeps_rules else self.rules,
        )

    def with_engines_of(self, earlier: "ScoringRequest") -> "ScoringRequest":
        """This request, with the engines, parameters and model of `earlier` where it has none."""
        return replace(
            self,
            rest_engine=self.rest_engine or earlier.rest_engine,
            sleep_engine=self.sleep_engine or earlier.sleep_engine,
            as_published=self.as_published or earlier.as_published,
            parameters={**earlier.parameters, **self.parameters},
            model_id=self.model_id or earlier.model_id,
        )


@dataclass(frozen=True)
class ScoringArguments:
    """The arguments of a job of the kind SCORE_RECORDING."""

    asked: ScoringRequest
    asked_by: str  # the user's name at the time

    def to_stored(self) -> dict[str, Any]:
        return {"asked": self.asked.to_stored(), "by": self.asked_by}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "ScoringArguments":
        return cls(ScoringRequest.from_stored(stored["asked"]), stored["by"])
