"""What a test procedure must say: how its beams are evaluated, and what is shown of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Axis, Curve, Expectation, Floats
from fibrelab.model.results import SpecimenResult
from fibrelab.model.settings import Conditions, Mix, Options, Settings


class Values(Frozen):
    """One beam's results, under the keys that they have in its JSON. A procedure adds its own."""


@dataclass(frozen=True)
class Quantity:
    key: str
    symbol: str
    unit: str
    digits: int


@dataclass(frozen=True)
class ValueTable:
    """Of a report, with a row for each beam."""

    title: str
    quantities: tuple[Quantity, ...]
    remark: str = ""


@dataclass(frozen=True)
class Plot:
    axis: Axis
    """That on which a batch's beams are shown together."""
    on_axis: Callable[[Curve], Floats]
    end_mm: Callable[[Sequence[SpecimenResult], Axis], float]
    """How far the tests had to run."""
    read_label: str
    read_points: Callable[[SpecimenResult, Curve], Mapping[str, tuple[float | None, float | None]]]
    """By strength, the displacement in mm and the load in kN at which it was read."""
    fixed_points_mm: Callable[[Axis], Mapping[str, float]] = lambda _: {}
    """The strengths that every beam gives at the same displacement."""
    shaded: tuple[str, float] | None = None
    """A range at the start, with its name and its end in mm."""


@dataclass(frozen=True)
class Presentation:
    label: str
    title: str
    standard: str | None
    """The edition that the tests are checked against. A laboratory may cite it otherwise."""
    basis: str
    """A sentence on what the strengths follow, and what of that has not been compared with its published text."""
    departures: frozenset[str]
    """The findings that, as warnings, are departures from it."""
    dimensions: Mapping[str, str]
    """The headings of the fields of `Geometry` that apply."""
    dimensions_remark: str
    digits: int
    """Of a single strength."""
    results: ValueTable
    toughness: ValueTable
    rules: Callable[[Options], Sequence[tuple[str, str, str]]]
    """The subject, the wording and the standing of each."""
    plot: Plot


@dataclass(frozen=True)
class Procedure:
    expects: Expectation
    nominal_mm: Mapping[str, float]
    """The dimensions that the strengths need, and what is assumed where one is not given."""
    geometry: Callable[[Mapping[str, float]], tuple[Geometry, list[str], list[Finding]]]
    """From the dimensions given: the beam, the dimensions assumed, and its departures. Refuses an impossible one."""
    stress: Callable[[float, Geometry], float]
    """In MPa, under a load in N."""
    end_mm: Callable[[Geometry, Axis], float]
    """How far a test has to run."""
    read: Callable[[Curve, Geometry], Mapping[str, float | None]]
    """The strengths alone, in MPa. A flaw of the record is weighed by reading them with and without it."""
    evaluate: Callable[[Curve, Geometry, Settings], tuple[Values, list[Finding]]]
    strengths: Mapping[str, str]
    """The main results with their meanings. A beam holds each as NAME_MPa."""
    shown: Presentation
    further_strengths: tuple[str, ...] = ()
    """They get characteristic values too."""
    other_values: tuple[str, ...] = ()
    """The keys of the results that get a mean and a scatter only."""
    classified: bool = False
    """Its strengths are f_L and f_R1 to f_R4: they may be typed in, and give classes and materials."""
    check_mix: Callable[[Mix], Iterable[Finding]] = lambda _: ()
    check_history: Callable[[Conditions], Iterable[Finding]] = lambda _: ()
