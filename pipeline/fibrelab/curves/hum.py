"""Finding hum on a channel."""

import numpy as np

from fibrelab.curves.thresholds import HUM_PURITY
from fibrelab.model.record import Floats

_STRETCHES, _SAMPLE = 12, 96
"""So many stretches of so many readings are searched for hum, at each of a few spacings."""
_SLOWEST = 5
"""In cycles to a stretch. What is slower is the course of the curve."""
_WINDOW = np.hanning(_SAMPLE)
_CUBICS = np.linalg.qr(np.vander(np.linspace(-1, 1, _SAMPLE), 4)).Q
_SPECTRUM = (
    np.fft.rfft((np.eye(_SAMPLE) - _CUBICS @ _CUBICS.T) * _WINDOW)[:, _SLOWEST - 2 :].copy().view(float)
)
"""Takes the course out of a stretch, and gives the real and the imaginary part at each frequency in turn."""
_FREQUENCIES = np.arange(_SPECTRUM.shape[1] // 2)
_BESIDE = 1.0 * (abs(_FREQUENCIES - _FREQUENCIES[:, None]) <= 2)
"""For each frequency, those over which the window spreads a tone."""


def hum(values: Floats) -> float:
    """The amplitude of a pure tone, such as that of the mains at whatever frequency the logger's rate turns it into."""
    stretches = [
        values[(len(values) - stride * _SAMPLE) * each // (_STRETCHES - 1) :: stride][:_SAMPLE]
        for stride in (1, 3, 11, 37)
        if len(values) >= 3 * stride * _SAMPLE
        for each in range(_STRETCHES)
    ]
    if not stretches:
        return 0.0
    squares = (np.array(stretches) @ _SPECTRUM) ** 2
    power = squares[:, ::2] + squares[:, 1::2]
    peaks = power.argmax(axis=1)
    tone = np.vecdot(power, _BESIDE[peaks])
    pure = (peaks >= 2) & (tone > HUM_PURITY * power.sum(axis=1))
    # Hum lasts. A stretch or two may look like a tone by chance.
    if pure.reshape(-1, _STRETCHES).sum(axis=1).max() < _STRETCHES / 3:
        return 0.0
    return float(np.median(2 * np.sqrt(tone[pure] / (_SAMPLE * _WINDOW @ _WINDOW))))
