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


def hum(values: Floats) -> float:
    """The amplitude of a pure tone, such as that of the mains at whatever frequency the logger's rate turns it into."""
    strides = np.array([each for each in (1, 3, 11, 37) if len(values) >= 3 * each * _SAMPLE])[:, None, None]
    if not len(strides):
        return 0.0
    starts = (len(values) - strides * _SAMPLE) * np.arange(_STRETCHES)[:, None] // (_STRETCHES - 1)
    stretches = values[starts + strides * np.arange(_SAMPLE)].reshape(-1, _SAMPLE)
    power = abs(np.fft.rfft((stretches - stretches @ _CUBICS @ _CUBICS.T) * _WINDOW)[:, _SLOWEST - 2 :]) ** 2
    peaks = power.argmax(axis=1)
    tone = (power * (abs(np.arange(power.shape[1]) - peaks[:, None]) <= 2)).sum(axis=1)
    pure = (peaks >= 2) & (tone > HUM_PURITY * power.sum(axis=1))
    # Hum lasts. A stretch or two may look like a tone by chance.
    if pure.reshape(-1, _STRETCHES).sum(axis=1).max() < _STRETCHES / 3:
        return 0.0
    return float(np.median(2 * np.sqrt(tone[pure] / (_SAMPLE * _WINDOW @ _WINDOW))))
