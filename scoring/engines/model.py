"""A trained model: plain arrays and facts, so that it outlives any library's version."""

import hashlib
from dataclasses import dataclass
from typing import Any

from scoring.numerics import archive

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Model:
    """A trained model of `engine`. Its bytes are the stored file, and `fingerprint` names them."""

    engine: str
    arrays: archive.Arrays
    facts: dict[str, Any]  # JSON: what the engine needs beside the arrays, and the model card

    def to_bytes(self) -> bytes:
        facts = {"engine": self.engine, "facts": self.facts}
        return archive.pack("model", FORMAT_VERSION, facts, self.arrays)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Model":
        stored, arrays = archive.unpack(data, "model", FORMAT_VERSION)
        return cls(stored["engine"], arrays, stored["facts"])

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.to_bytes()).hexdigest()[:12]
