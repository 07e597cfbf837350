"""The inputs of each architecture: A1 to A5 are Table I of Karlen et al. 2008; HRV is ours."""

import numpy as np
from numpy.typing import NDArray

from scoring.engines.bed.accelerometers import channel_list
from scoring.engines.cardiorespiratory import heart, spectra
from scoring.engines.cardiorespiratory.channels import TITLES, Channels
from scoring.errors import TooLittleData
from scoring.formats.beats import beat_seconds
from scoring.recording import Recording

# Each block of inputs: the channel it comes from, and its width.
_BLOCKS = {
    "ecg_spectrum": ("ecg", 513),
    "respiration_spectrum": ("respiration", 257),
    "acceleration_spectrum": ("acceleration", 257),
    "zero_crossings": ("acceleration", len(spectra.COLE_MINUTES)),
    "heart_rate": ("ecg", heart.INPUTS),
}
ARCHITECTURES = {
    "A1": ("ecg_spectrum", "respiration_spectrum"),
    "A2": ("ecg_spectrum", "respiration_spectrum", "acceleration_spectrum"),
    "A3": ("ecg_spectrum", "respiration_spectrum", "zero_crossings"),
    "A4": ("acceleration_spectrum",),
    "A5": ("zero_crossings",),
    "HRV": ("heart_rate",),
}


def input_count(architecture: str) -> int:
    return sum(_BLOCKS[block][1] for block in ARCHITECTURES[architecture])


def usual_architecture(channels: Channels) -> str:
    """The fullest architecture that these channels allow."""
    if channels.beats:
        return "HRV"
    return "A2" if channels.acceleration else "A1"


def _missing(architecture: str, channels: Channels) -> list[str]:
    blocks = [b for b in ARCHITECTURES[architecture] if not (b == "heart_rate" and channels.beats)]
    return [_BLOCKS[block][0] for block in blocks if _BLOCKS[block][0] not in channels.roles]


def require_channels(architecture: str, channels: Channels, recording: Recording) -> None:
    """Raises TooLittleData, naming what is missing and what could be trained instead."""
    if missing := _missing(architecture, channels):
        possible = [name for name in ARCHITECTURES if not _missing(name, channels)]
        raise TooLittleData(
            f"Architecture {architecture} needs {' and '.join(TITLES[role] for role in missing)}, "
            f"and no such channel was found. {channel_list(recording)} Supply it, or name it in "
            + " and ".join(f"{role}_channel" for role in missing)
            + (f", or train architecture {' or '.join(possible)}." if possible else ".")
        )


def network_inputs(
    architecture: str, channels: Channels, recording: Recording, same_gain: bool
) -> NDArray[np.float32]:
    """A row per epoch. A row is NaN where a channel has no signal, a column where the channel
    is sampled too slowly to hold that frequency."""
    require_channels(architecture, channels, recording)
    blocks = []
    for name in ARCHITECTURES[architecture]:
        role = _BLOCKS[name][0]
        block = _block(name, channels, len(recording), same_gain).astype(np.float32)
        if np.isnan(block[:, 0]).all():
            raise TooLittleData(f"The {TITLES[role]} channel holds no usable signal.")
        blocks.append(block)
    joined = np.hstack(blocks)
    joined[np.any([np.isnan(block[:, 0]) for block in blocks], axis=0)] = np.nan
    return joined


def _block(name: str, channels: Channels, epochs: int, same_gain: bool) -> np.ndarray:
    channel = getattr(channels, _BLOCKS[name][0])
    match name:
        case "ecg_spectrum":
            return spectra.waveform_spectrum(channel, epochs, spectra.ECG_RATE_HZ, same_gain)
        case "respiration_spectrum":
            return spectra.waveform_spectrum(channel, epochs, spectra.SLOW_RATE_HZ, same_gain)
        case "acceleration_spectrum":
            return spectra.acceleration_spectrum(channel, epochs)
        case "zero_crossings":
            return spectra.cole_inputs(spectra.crossings_per_epoch(channel, epochs))
    beats = beat_seconds(channels.beats) if channels.beats else heart.detect_beats(channel, epochs)
    return heart.heart_inputs(beats, epochs)
