"""A tension law as a material for a finite-element program, in N, mm and MPa."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

from fibrelab.codes.concrete import parse_concrete
from fibrelab.model.finding import FibrelabError
from fibrelab.model.notation import listed, rounded_down
from fibrelab.model.tension import POISSON_RATIO, Basis, TensionLaws
from fibrelab.version import VERSION

_FALL_MM = 0.1
"""Solvers hold the last stress for ever, so the law is led to zero over this much more opening."""
_RESIDUE = 1e-4
"""Of f_t, in place of zero, at which a solver's stiffness would be singular."""
_MEAN_OVER_F_CK_MPA = 8
"""EN 1992-1-1:2004, Table 3.1."""
_WEAKEST_MPA = 8
"""Of class C8/10. A lower figure is in another unit, such as ksi."""
_CRUSHING_STRAIN = 0.0035


@dataclass(frozen=True)
class _Input:
    modulus: float
    w: tuple[float, ...]
    stress: tuple[float, ...]
    element_mm: float | None
    compression_MPa: float | None

    @property
    def largest_element(self) -> float:
        """In a larger one the crack sheds its stress faster than the element can unload: it snaps back."""
        points = pairwise(zip(self.w, self.stress, strict=True))
        return self.modulus / max((high - low) / (end - start) for (start, high), (end, low) in points)

    @property
    def compression(self) -> float:
        if self.compression_MPa is None:
            raise FibrelabError.of(
                "export-incomplete",
                "This material needs a compressive strength, which a beam test does not give.",
                "Give it with --compressive-strength, or give the mix a concrete class.",
            )
        return self.compression_MPa


_Written = tuple[list[str], list[str]]
"""The remarks for the file's head, and its lines."""
_PLASTIC = "Compression is elastic, then perfectly plastic at {:g} MPa. It does not come from the beams."


def _numbers(values: Iterable[float], between: str = " ") -> str:
    return between.join(f"{each:.7g}" for each in values)


def _abaqus(given: _Input) -> _Written:
    remarks = [
        _PLASTIC.format(given.compression),
        "The plasticity parameters are customary values. Abaqus keeps at least 1 % of f_t.",
        "This format has not been run in Abaqus. Check it on one element.",
    ]
    return remarks, [
        "*MATERIAL, NAME=FIBRE_CONCRETE",
        "*ELASTIC",
        _numbers((given.modulus, POISSON_RATIO), ", "),
        "*CONCRETE DAMAGED PLASTICITY",
        "35., 0.1, 1.16, 0.6667, 0.",
        "*CONCRETE COMPRESSION HARDENING",
        _numbers((given.compression, 0), ", "),
        "*CONCRETE TENSION STIFFENING, TYPE=DISPLACEMENT",
        *(_numbers(point, ", ") for point in zip(given.stress, given.w, strict=True)),
    ]


def _oofem(given: _Input) -> _Written:
    count, strength = len(given.w), given.stress[0]
    return ["Compression is elastic. OOFEM takes the crack band from each element. The density is 0."], [
        f"ConcreteFCM 1 d 0 tAlpha 0 E {given.modulus:.7g} n {POISSON_RATIO} ft {strength:.7g} softType 4 "
        f"soft_w {count} {_numbers(given.w)} soft(w) {count} {_numbers(each / strength for each in given.stress)}"
    ]


def _asd_concrete(given: _Input) -> tuple[list[str], dict[str, list[float]]]:
    """Total strains for one element size: the solver's own regularisation distorts a law that dips and rises."""
    if (size := given.element_mm) is None:
        raise FibrelabError.of(
            "export-incomplete",
            "OpenSees takes strains, so its material holds for one element size.",
            "Give the size across the crack with --element-size.",
        )
    strains = [s / given.modulus + w / size for w, s in zip(given.w, given.stress, strict=True)]
    yields_at = given.compression / given.modulus
    remarks = [
        f"It holds only for elements of {size:g} mm across the crack. Do not add -autoRegularization.",
        _PLASTIC.format(given.compression),
    ]
    return remarks, {
        "-Te": [0, *strains],
        "-Ts": [0, *given.stress],
        "-Td": [0] * (len(strains) + 1),
        "-Ce": [0, yields_at, yields_at + _CRUSHING_STRAIN],
        "-Cs": [0, given.compression, given.compression],
        "-Cd": [0, 0, 0],
    }


def _opensees(given: _Input) -> _Written:
    remarks, tables = _asd_concrete(given)
    lines = [f"nDMaterial ASDConcrete3D 1 {given.modulus:.7g} {POISSON_RATIO}"]
    lines += [f"    {flag} {_numbers(values)}" for flag, values in tables.items()]
    return remarks, [" \\\n".join(lines)]


def _openseespy(given: _Input) -> _Written:
    remarks, tables = _asd_concrete(given)
    return remarks, [
        "import openseespy.opensees as ops",
        f'ops.nDMaterial("ASDConcrete3D", 1, {given.modulus:.1f}, {POISSON_RATIO},',
        *(f'    "{flag}", {", ".join(f"{x:.6e}" for x in values)},' for flag, values in tables.items()),
        ")",
    ]


SOLVERS: dict[str, tuple[str, str, Callable[[_Input], _Written]]] = {
    "abaqus": ("inp", "**", _abaqus),
    "oofem": ("in", "#", _oofem),
    "opensees": ("tcl", "#", _opensees),
    "openseespy": ("py", "#", _openseespy),
}
"""Each with its file's suffix, its comment mark and its writer."""


def export(
    laws: TensionLaws,
    solver: str,
    basis: Basis | None = None,
    element_mm: float | None = None,
    compression_MPa: float | None = None,
) -> str:
    """The text of the material, under a head that says what it is and what it may be used for."""
    if solver not in SOLVERS:
        raise FibrelabError.of("value-invalid", f'"{solver}" is no solver.', f"Use one of {listed(SOLVERS)}.")
    basis, law = laws.chosen(basis)
    strength = law.stress_MPa[0]
    if compression_MPa is None and laws.concrete_class:
        compression_MPa = parse_concrete(laws.concrete_class).f_ck + _MEAN_OVER_F_CK_MPA * (basis == "mean")
    if compression_MPa is not None and not max(strength, _WEAKEST_MPA) <= compression_MPa < 1000:
        text = f"A compressive strength of {compression_MPa:g} MPa is not that of this concrete."
        raise FibrelabError.of("value-invalid", text, "Give it in MPa, as a positive number.")
    stress = tuple(max(each, _RESIDUE * strength) for each in (*law.stress_MPa, 0))
    given = _Input(law.E_MPa, (*law.w_mm, law.w_mm[-1] + _FALL_MM), stress, element_mm, compression_MPa)
    largest = int(given.largest_element)
    if element_mm is not None and not 1 <= element_mm <= largest:
        text = f"An element of {element_mm:g} mm cannot follow this law."
        raise FibrelabError.of("value-invalid", text, f"Give a size from 1 to {largest} mm.")

    _, mark, write = SOLVERS[solver]
    remarks, lines = write(given)
    count = sum(each.law is not None for each in laws.beams)
    which = f"Characteristic law by {laws.method}" if basis == "characteristic" else "Mean law"
    head = [
        f"Tension law of: {laws.heading}. By fibrelab {VERSION}.",
        *["NOT APPROVED FOR DESIGN."] * (laws.status != "approved"),
        f"{which} of {count} beams." if count > 1 else "The law of one beam.",
        "Units: N, mm, MPa. No partial factor and no orientation factor is applied.",
        f"The tests end at an opening of {rounded_down(law.w_mm[-1])} mm. Beyond it the stress is led to zero.",
        f"Elements must be smaller than {largest} mm across the crack.",
        *remarks,
        *(f"Warning: {each.statement}" for each in laws.every_finding() if each.severity == "warning"),
    ]
    comments = [f"{mark} {line}" for text in head for line in textwrap.wrap(_as_comment(text), 100)]
    return "\n".join([*comments, *lines, ""])


def _as_comment(text: str) -> str:
    """In ASCII, and without what would end a comment, continue it, or name an encoding in any of the formats."""
    text = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return re.sub(r"[^ -~]|[\\{}]|(?<=coding)[:=]", "?", " ".join(text.split()))
