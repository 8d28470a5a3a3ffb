"""Simulated tests of known beams, and the ways in which their records are spoiled. Loads are in kN."""

from dataclasses import dataclass, replace

import numpy as np

from fibrelab.evaluation.beam import evaluate_beam
from fibrelab.model.batch import Specimen
from fibrelab.model.record import Record
from fibrelab.model.results import STRENGTHS
from fibrelab.model.settings import Settings

POINTS = (0.5, 1.5, 2.5, 3.5)


def settings(width=150, hsp=125, span=500, **test):
    geometry = {"width_mm": width, "hsp_mm": hsp, "span_mm": span}
    return Settings(id="simulated", mix={"id": "simulated"}, geometry=geometry, test=test)


@dataclass(frozen=True)
class Run:
    """`opening` is the truth, and `gauges` is what each gauge shows. Noise is added as the record is made."""

    time: np.ndarray
    load: np.ndarray
    opening: np.ndarray
    gauges: np.ndarray
    true_kN: tuple
    settings: Settings
    noise: tuple = (0.0, 0.0)
    timed: bool = True
    ceiling: float = np.inf
    about: str = ""

    def until(self, end):
        return replace(
            self, **{name: getattr(self, name)[:end] for name in ("time", "load", "opening", "gauges")}
        )

    def row(self, opening):
        return int(np.argmax(self.opening >= opening))

    def record(self, seed):
        random = np.random.default_rng(seed)
        load = np.minimum(self.load + random.normal(0, self.noise[0], len(self.load)), self.ceiling).round(4)
        gauges = (self.gauges + random.normal(0, self.noise[1], self.gauges.shape)).round(5)
        mean, lines = gauges.mean(axis=1), np.arange(len(load))
        twins = gauges - mean[:, None] if gauges.shape[1] > 1 else None
        return Record(1e3 * load, mean, "cmod", lines, self.time if self.timed else None, twins=twins)

    def evaluated(self, seed=0, correction=None):
        return evaluate_beam(Specimen("B", record=self.record(seed), correction=correction), self.settings)[0]

    def wrong(self, result):
        """The strengths that are off by over 2 % and 0.05 MPa, and neither doubtful nor missing."""
        assert all(each.code != "internal-error" for each in result.findings), result.reason
        size = self.settings.geometry
        per_kN = 1500 * size.span_mm / (size.width_mm * size.hsp_mm**2)
        return [
            name
            for name, true in zip(STRENGTHS, self.true_kN, strict=True)
            if (value := result.strength(name)) is not None
            and name not in doubts(result)
            and abs(value - per_kN * true) > max(0.02 * per_kN * true, 0.05)
        ]


def doubts(result):
    """Those that the record raises. One of the beams is smaller than the standard's, which is another matter."""
    of_record = [each for each in result.findings if not each.code.startswith("geometry")]
    return [name for name in result.doubtful if any(each.casts_doubt_on(name) for each in of_record)]


def cohesive_beams(shared):
    files = sorted((shared / "cohesive").glob("*-*.csv"))
    return [
        (
            *np.loadtxt(file, delimiter=",", skiprows=1).T[:0:-1],
            settings(100, 83, 400) if "small" in file.name else settings(),
        )
        for file in files
    ]


def true_loads(opening, load):
    """Where the readings, free of noise, first pass each point."""
    pairs = (slice(row - 1, row + 1) for row in (np.argmax(opening >= at) for at in (0.05, *POINTS)))
    at_limit, *residual = (
        np.interp(at, opening[pair], load[pair]) for at, pair in zip((0.05, *POINTS), pairs, strict=True)
    )
    return (max(load[: np.argmax(opening >= 0.05)].max(), at_limit), *residual)


def sound_run(beams, random, rates=(1, 2, 5, 10, 20, 50), *, teeth=None):
    """Under gauge or ram control, with or without saw-tooth drops, a pause, an unloading loop and a final unloading."""
    opening, load, given = beams[random.integers(len(beams))]
    fine = np.append(np.arange(0, 0.2, 1e-4), np.arange(0.2, 4.09, 5e-4))
    opening, load = fine, np.interp(fine, opening, load)
    ram, toothed, pause, loop, unloaded = random.random(5) < (0.4, 0.4, 0.2, 0.3, 0.3)
    teeth = toothed if teeth is None else teeth
    if teeth:
        for place in random.uniform(0.15, 4, random.integers(3, 25)):
            since = np.maximum(opening - place, 0)
            load = load * (
                1 - (since > 0) * random.uniform(0.02, 0.1) * np.exp(-since / random.uniform(0.03, 0.2))
            )
    if ram:
        # Where the frame springs back further than the ram has come, the crack runs at once.
        travel = np.maximum.accumulate(0.85 * opening + random.uniform(0.003, 0.02) * load) + 1e-5 * opening
        time = travel / (random.uniform(0.1, 0.3) / 60)
    else:
        time = np.where(opening < 0.1, 1200 * opening, 120 + 300 * (opening - 0.1))
    path = np.array([time, load, opening])
    if pause:
        share = np.linspace(0, 1, 50)
        relaxed = 1 - random.choice([0, 0.04]) * np.log1p(30 * share) / np.log(31)
        path = _interrupted(path, random.uniform(0.02, 3.8), random.uniform(5, 90), relaxed, 0)
    if loop:
        kept = 1 - random.uniform(0.6, 1) * (1 - abs(np.linspace(-1, 1, 51)))
        path = _interrupted(
            path, random.uniform(0.2, 3.8), random.uniform(10, 90), kept, random.uniform(0.05, 0.3)
        )
    if unloaded:
        kept = np.append(np.linspace(1, 0, 25), np.zeros(25))
        path = _interrupted(path, 4.08, random.uniform(5, 40), kept, 0.1)
        path = path[:, : np.flatnonzero(path[1] == 0)[-1]]
    rate, end = random.choice(rates), path[0, -1]
    time = np.arange(0, end, 1 / rate)
    if rate >= 5 and not ram and random.random() < 0.5:
        time = np.append(time[time < 120], np.arange(120, end, 5 / rate))
    load, opening = (np.interp(time, path[0], each) for each in path[1:])
    twist = random.uniform(0, 0.06)
    gains = [1 - twist, 1 + twist] if random.random() < 0.3 else [1]
    noise, timed = (random.uniform(0.002, 0.025), random.uniform(0.05e-3, 0.5e-3)), random.random() < 0.7
    about = (
        f"{rate} Hz, {ram=:d} {teeth=:d} {pause=:d} {loop=:d} {unloaded=:d} {timed=:d}, gauges: {len(gains)}"
    )
    return Run(
        time,
        load,
        opening,
        np.outer(opening, gains),
        true_loads(opening, load),
        given,
        noise,
        timed,
        about=about,
    )


def _interrupted(path, place, seconds, kept, closing):
    """The load goes through the shares `kept`, and the crack closes by a share of its opening for all of the load."""
    row = np.argmax(path[2] >= place)
    time, load, opening = path[:, row]
    inserted = [time + np.linspace(0, seconds, len(kept)), load * kept, opening * (1 - closing * (1 - kept))]
    return np.hstack([path[:, :row], inserted, path[:, row + 1 :] + [[seconds], [0], [0]]])


def _place(run, random):
    """A row before the LOP in three cases out of ten. None in a run of the crack, where no record shows a slip."""
    row = run.row(random.uniform(0.003, 0.05) if random.random() < 0.3 else random.uniform(0.05, 3.7))
    before, after = np.searchsorted(run.time, run.time[row] + [-1, 2]).clip(0, len(run.time) - 1)
    return int(after) if run.opening[after] - run.opening[before] > 0.1 else row


def _size(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _ramp(run, row, seconds):
    return np.clip((run.time - run.time[row]) / seconds, 0, 1)[:, None]


def _shown(run, random, gauges):
    """Of two gauges, one or both are at fault."""
    spared = np.arange(run.gauges.shape[1]) >= random.integers(1, 3)
    return replace(run, gauges=np.where(spared, run.gauges, gauges))


def sudden_slip(run, random):
    size = random.choice([-1, 1]) * _size(random, 0.005, 1)
    return _shown(run, random, run.gauges + size * _ramp(run, _place(run, random), 1e-6))


def slow_slip(run, random):
    size = random.choice([-1, 1]) * _size(random, 0.01, 1)
    return _shown(run, random, run.gauges + size * _ramp(run, _place(run, random), _size(random, 0.5, 20)))


def sticking(run, random):
    """For good, or until it catches up, or until it goes on from where it stuck."""
    row, kind = _place(run, random), random.integers(3)
    free = min(np.searchsorted(run.time, run.time[row] + _size(random, 5, 300)), len(run.time) - 1)
    gauges = run.gauges.copy()
    gauges[row : free if kind else None] = gauges[row]
    if kind == 2:
        gauges[free:] -= run.gauges[free] - run.gauges[row]
    return _shown(run, random, gauges)


def falling_off(run, random):
    row = _place(run, random)
    gone = _ramp(run, row, _size(random, 0.01, 10))
    return _shown(run, random, (1 - gone) * run.gauges + gone * random.choice([-3, 0, 5, 10]))


def saturation(run, random):
    return _shown(run, random, np.minimum(run.gauges, random.uniform(0.03, 3.8)))


def clipping(run, random):
    return replace(run, ceiling=round(random.uniform(0.5, 0.99) * run.load.max(), 2))


def load_offset(run, random):
    """A positive one of up to 0.5 kN is a preload for all that the record shows."""
    return replace(
        run, load=run.load + (_size(random, 0.6, 5) if random.random() < 0.6 else -_size(random, 0.1, 3))
    )


def idle_drift(run, random):
    idle = np.arange(-_size(random, 5, 200), 0, run.time[1])
    drifting = np.outer(idle / idle[0], random.uniform(-0.1, 0.1, run.gauges.shape[1]))
    load, opening = (np.append(0 * idle, each) for each in (run.load, run.opening))
    time = np.append(idle - run.time[1], run.time)
    return replace(run, time=time, load=load, opening=opening, gauges=np.vstack([drifting, run.gauges]))


def hum(run, random):
    """Of the mains, which is never at exactly 50 Hz. A logger may alias it to any frequency."""
    wave = np.sin(2 * np.pi * (random.uniform(50.1, 50.9) * run.time + random.random()))
    return replace(run, load=run.load + _size(random, 0.03, 1) * wave)


def snapping(run, random):
    """The gauge springs away or is driven on, and a filter lets the load die away."""
    row = run.row(random.uniform(0.025, 0.06) if random.random() < 0.5 else random.uniform(0.06, 3.4))
    since = np.maximum(run.time - run.time[row], 0)
    load = run.load * np.exp(-since / _size(random, 0.01, 0.3))
    gauges = run.gauges + random.choice([0, 0.5, 5]) * _ramp(run, row, _size(random, 0.001, 0.1))
    lop = min(run.true_kN[0], run.load[: row + 1].max())
    truth = (
        lop,
        *(true * (at <= run.opening[row]) for at, true in zip(POINTS, run.true_kN[1:], strict=True)),
    )
    end = np.searchsorted(since, random.uniform(3, 60))
    return replace(run, load=load, gauges=gauges, true_kN=truth).until(end)


def early_stop(run, random):
    """The record just ends, or with rows of no load, or as the beam is unloaded."""
    row, kind = _place(run, random) + 1, random.integers(3)
    count = (0, random.integers(1, 30), random.integers(3, 200))[kind]
    kept = np.zeros(count) if kind == 1 else np.linspace(1, 0, count)
    run = run.until(row + count)
    kept = kept[: len(run.time) - row]
    load, gauges = run.load.copy(), run.gauges.copy()
    load[row:], gauges[row:] = (
        load[row - 1] * kept,
        np.outer(1 - 0.15 * (kind == 2) * (1 - kept), gauges[row - 1]),
    )
    return replace(run, load=load, gauges=gauges)


SPOILERS = (
    sudden_slip, slow_slip, sticking, falling_off, saturation, clipping, load_offset, idle_drift, hum, snapping,
    early_stop,
)  # fmt: skip
