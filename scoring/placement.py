"""Where a sensor was. Files give this as free text, which is interpreted only here."""

import re
import unicodedata
from enum import StrEnum


class Placement(StrEnum):
    """The places that scoring tells apart."""

    UNSTATED = ""
    WRIST = "wrist"
    CHEST = "chest"
    BED = "bed"
    OTHER = "other"  # an ankle, a hip, a bedside table, or words that are not understood

    @classmethod
    def from_text(cls, text: str) -> "Placement":
        """The first place that the text names. A side alone, such as "left", means a wrist."""
        if not text.strip():
            return cls.UNSTATED
        words = _plain_words(text)
        if named := _PLACES.search(words):
            return cls(str(named.lastgroup))
        return cls.WRIST if _SIDE_ALONE.fullmatch(words) else cls.OTHER

    @property
    def lies_still_in_use(self) -> bool:
        """A chest or a mattress can be still for hours, so stillness does not mean removal."""
        return self in (Placement.CHEST, Placement.BED)


# English, French, German, Dutch, Spanish, Portuguese and Italian, without accents.
_WORDS = {
    Placement.WRIST: r"wrist|poignet|handgelenk|pols|pulso|punho|muneca",
    Placement.CHEST: r"chest|\b(th?ora[cxk]|torso|stern|poitrine|brust|borst|pecho|peito|petto)",
    Placement.OTHER: r"\bbedside|ankle|waist|thigh|upper arm|\b(hip|leg)\b",
    Placement.BED: r"\bbed(?!room)|mattress|pillow|duvet|blanket|sheet|matelas|matratze|matras"
    r"|colchon|colchao|materasso|\b(lit|bett|cama|letto)\b",
}
_PLACES = re.compile("|".join(f"(?P<{place}>{words})" for place, words in _WORDS.items()))
_SIDE = (
    r"(left|right|gauche|droite?|links|rechts|izquierd[ao]|derech[ao]|esquerd[ao]|direit[ao]"
    r"|sinistr[ao]|destr[ao]|((non?|nicht|niet|nao) ?)?dominante?)"
)
_SIDE_ALONE = re.compile(rf"({_SIDE} )*{_SIDE}( (arm|hand|side))?( {_SIDE})?")


def _plain_words(text: str) -> str:
    """Lower-case words with single spaces between them, and no accents or punctuation."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).lower()
    return " ".join(re.findall(r"[^\W_]+", spaced))
