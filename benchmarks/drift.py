"""How often the control charts warn of a steady simulated project, and how soon they catch a fall.

python benchmarks/drift.py [PROJECTS]
"""

import sys
from itertools import product

import numpy as np

from fibrelab.model.project import Monitoring
from fibrelab.statistics.characteristic import k_n
from fibrelab.statistics.drift import Groups, trend

POURS, INITIAL_BEAMS, INITIAL_SAMPLES = 50, 12, 3
CORRELATION = 0.8


def results(random, projects, charts, counts, cov, between, lognormal):
    """By chart and project, an array for the initial testing and for each pour, with a mean of 1.

    `between` is the share of the variance that a pour's results have in common.
    """

    def correlated(count):
        common, own = random.normal(size=(projects, count)), random.normal(size=(charts, projects, count))
        return CORRELATION**0.5 * common + (1 - CORRELATION) ** 0.5 * own

    sigma = np.log1p(cov**2) ** 0.5
    normal = (between**0.5 * correlated(1) + (1 - between) ** 0.5 * correlated(count) for count in counts)
    return [np.exp(sigma * each - sigma**2 / 2) if lognormal else 1 + cov * each for each in normal]


def warns(series):
    """By project and pour: whether any of these charts is under its limit."""
    counts = np.array([each.shape[-1] for each in series], dtype=float)
    means = np.stack([each.mean(axis=-1) for each in series], axis=-1)
    squares = counts * np.stack([each.var(axis=-1) for each in series], axis=-1)
    settings = Monitoring()
    found = trend(Groups(counts, means, squares), 1, 1 + settings.baseline_pours, settings.ewma_weight)
    return (found.ewma < found.limit).any(axis=0)


def false_alarms(projects, beams, cov, between, lognormal, strengths=2):
    """The share of steady projects in which any chart ever warns: those of the strengths, or of fibre content."""
    random = np.random.default_rng(1)
    scatter = (cov, between, lognormal)
    of_beams = results(random, projects, strengths, [INITIAL_BEAMS] + [beams] * POURS, *scatter)
    of_samples = results(random, projects, 1, [INITIAL_SAMPLES] + [beams * 3 // 2] * POURS, *scatter)
    return (warns(of_beams) | warns(of_samples)).any(axis=-1).mean()


def delays(projects, beams, between, steady):
    """The pours until a warning, after both strengths fall by one deviation of a single beam. 26 stands for more."""
    counts = [INITIAL_BEAMS] + [beams] * (steady + 25)
    series = results(np.random.default_rng(2), projects, 2, counts, 0.15, between, lognormal=False)
    warned = warns([each - 0.15 * (number > steady) for number, each in enumerate(series)])
    after = warned[~warned[:, :steady].any(axis=1), steady:]
    return np.where(after.any(axis=1), after.argmax(axis=1) + 1, 26)


def characteristic_low(projects, beams, ratio):
    """The shares of steady projects whose running characteristic value is ever under the class, and is at the end."""
    series = results(np.random.default_rng(3), projects, 2, [INITIAL_BEAMS] + [beams] * POURS, 0.15, 0, True)
    sigma = np.log1p(0.15**2) ** 0.5
    limit = np.exp(-1.645 * sigma - sigma**2 / 2) / ratio
    low = []
    for end in range(2, POURS + 2):
        window = np.concatenate(series[max(end - INITIAL_BEAMS // beams, 0) : end], axis=-1)
        values = window.mean(axis=-1) - k_n(window.shape[-1]) * window.std(axis=-1, ddof=1)
        low.append((values < limit).any(axis=0))
    return np.any(low, axis=0).mean(), low[-1].mean()


def main(projects):
    print(
        "Steady projects that ever warn, in %: normal; log-normal at CoV 10, 20, 30 %; normal with f_R4 too"
    )
    for beams, between in product((2, 6), (0, 0.25, 0.5, 0.75)):
        cases = [
            (0.2, between, False),
            *((cov, between, True) for cov in (0.1, 0.2, 0.3)),
            (0.2, between, False, 3),
        ]
        shares = (f"{100 * false_alarms(projects, beams, *case):.1f}" for case in cases)
        print(f"  {beams} beams, {between:.0%} between pours:", *shares)
    print("A fall of one deviation: median pours until the warning; caught within 10 and 25 pours")
    for beams, between, steady in product((2, 6), (0, 0.5), (10, 25)):
        each = delays(projects, beams, between, steady)
        found = f"{np.median(each):.0f}; {np.mean(each <= 10):.0%}, {np.mean(each <= 25):.0%}"
        print(f"  {beams} beams, {between:.0%} between pours, after {steady} steady pours: {found}")
    print("The running characteristic value under the class: ever; at the latest pour")
    for ratio, beams in product((0.9, 1.0, 1.1, 1.2, 1.3), (2, 6)):
        ever, now = characteristic_low(projects, beams, ratio)
        print(f"  true 5 % value {ratio} of the class, {beams} beams: {ever:.0%}; {now:.0%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
