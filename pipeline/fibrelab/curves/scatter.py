"""Noise, hum and coarse steps, and how far they could move a curve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course, local_noise
from fibrelab.curves.flaws import Flaw
from fibrelab.curves.hum import hum
from fibrelab.curves.path import first, median, noise
from fibrelab.model.record import AXIS_NAMES, Curve, Floats


def scatter(curve: Curve, course: Course, negligible: float) -> Iterator[Flaw]:
    """What scatters before the beam cracks is the instruments. A load under `negligible` moves no strength."""
    load, gauge = curve.load, curve.displacement
    rise = slice(first(load >= 0.8 * load[: first(gauge > limit.RATE_CHANGE_MM) + 1].max()))
    own = min(noise(load[rise]), noise(load[:: len(load) // 20_000 | 1]))
    blur = max(limit.NOISE_REACH * own + limit.MARGIN * course.load_hum, course.load_count / 2)
    instead = [replace(curve, load=load + each) for each in (-blur, blur) if blur > negligible]
    stride = len(load) // 10_000 | 1
    local = local_noise(curve.clock[::stride], load[::stride])
    if limit.NOISE_PEAK * local.max() > negligible:
        window, bound = max(8, len(load) // 200), limit.NOISE_PEAK * local.repeat(stride)[: len(load)]
        off = (load - _calmed(load, window)).clip(-bound, bound)
        if median(local) < 2 * own:
            instead += [replace(curve, load=load - off + each / window**0.5) for each in (-own, own)]
        else:
            # Scatter that only begins with the crack may in part be the beam's own, as its fibres pull out.
            instead.append(replace(curve, load=load - off / limit.MARGIN))
    if instead:
        text = f"Noise, hum or coarse steps move the load by about {max(blur, local.max()) / 1e3:.2g} kN."
        yield Flaw("readings-noisy", text, instead, ordinary=True)
    shift = max(limit.NOISE_PEAK * noise(gauge[rise]), limit.MARGIN * hum(gauge), course.gauge_count)
    if shift > limit.MIN_SHIFT_MM:
        text = f"Noise, hum or coarse steps move the {AXIS_NAMES[curve.axis]} by about {shift:.2g} mm."
        shifted = [replace(curve, displacement=gauge + each) for each in (-shift, shift)]
        yield Flaw("readings-noisy", text, shifted, ordinary=True)


def _calmed(load: Floats, window: int) -> Floats:
    """Each reading kept between the mean of those before it and that of those after it, which spares a drop."""
    sums = np.cumsum(np.pad(load, (window + 1, window), mode="edge"))
    level = (sums[window:] - sums[:-window]) / window
    before, after = level[: len(load)], level[window + 1 :]
    calmed: Floats = np.clip(load, np.minimum(before, after), np.maximum(before, after))
    return calmed
