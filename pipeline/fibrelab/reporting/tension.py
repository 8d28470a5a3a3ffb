"""What is shown of a tension law, in the terminal and on the page: its tables and its figure."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from fibrelab.model.notation import NO_VALUE, rounded, rounded_down
from fibrelab.model.tension import BeamLaw, TensionLaw, TensionLaws
from fibrelab.reporting.document import Column, Table, text_column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN_MM = (0.2, 0.5, 1.5, 2.5)
_START_MM = 0.2
_ACROSS = 3


def beams_table(laws: TensionLaws) -> Table:
    def row(name: str, law: TensionLaw | None, misfit: str = "", *, down: bool = False) -> list[str]:
        if law is None:
            return [name, *[NO_VALUE] * (len(_SHOWN_MM) + 3), misfit]
        stresses = np.interp((0, *_SHOWN_MM), law.w_mm, law.stress_MPa, right=np.nan).tolist()
        printed = [(rounded_down if down else rounded)(None if np.isnan(s) else s, 2) for s in stresses]
        return [name, rounded(law.E_MPa / 1e3), *printed, rounded_down(law.w_mm[-1]), misfit]

    rows = [
        row(_name(each), each.law, rounded(each.fit.misfit_percent if each.fit else None))
        for each in laws.beams
    ]
    summary = [row("Mean" + " (doubtful)" * laws.doubtful, laws.mean)] if laws.mean and len(rows) > 1 else []
    if laws.characteristic:
        summary.append(row(f"Characteristic, {laws.method}", laws.characteristic, down=True))
    columns = [
        text_column("Beam"),
        Column("E", "GPa"),
        Column("Tensile strength", "MPa"),
        *(Column(f"At {each} mm", "MPa") for each in _SHOWN_MM),
        Column("Ends at", "mm"),
        Column("Misfit", "%"),
    ]
    return Table(columns, rows, summary)


def points_table(laws: TensionLaws) -> Table | None:
    if laws.mean is None:
        return None
    columns = [Column("Crack opening", "mm"), Column("Mean stress", "MPa")]
    cells = [[rounded(w, 3) for w in laws.mean.w_mm], [rounded(each, 2) for each in laws.mean.stress_MPa]]
    if laws.characteristic:
        columns.append(Column("Characteristic stress", "MPa"))
        cells.append([rounded_down(each) for each in laws.characteristic.stress_MPa])
    return Table(columns, list(zip(*cells, strict=True)))


def _name(beam: BeamLaw) -> str:
    return beam.id if beam.status == "fitted" else f"{beam.id} ({beam.status})"


@contextmanager
def law_figure(laws: TensionLaws) -> Iterator["Figure"]:
    """The laws, and under them each beam's computed curve over its measured one. Save it inside the block."""
    from fibrelab.reporting.plotting import drawing

    fitted = [each for each in laws.beams if each.fit]
    single = len(fitted) == 1
    rows, first_mm, row_mm = -(-len(fitted) // _ACROSS), 70, 62 if single else 38
    height = first_mm + rows * row_mm
    with drawing(height) as figure:
        parts = figure.add_gridspec(2, 1, height_ratios=(first_mm, max(rows * row_mm, 1)))
        top, bottom = figure.add_subfigure(parts[0]), figure.add_subfigure(parts[1])
        margins = {"left": 0.07, "right": 0.99, "wspace": 0.16}
        split = {"width_ratios": (1, 2), **margins}
        pair = top.subplots(1, 2, gridspec_kw=split | {"top": 0.88, "bottom": 0.14})
        for axes, end in zip(pair, (_START_MM, None), strict=True):
            _draw_laws(axes, laws)
            axes.set(xlim=(0, end), ylim=(0, None), xlabel="Crack opening (mm)")
        pair[0].set(ylabel="Stress (MPa)")
        if pair[1].lines:
            pair[1].legend(loc="upper right", ncols=3)
        top.suptitle(laws.heading)
        if fitted:
            edges = {"top": 1 - 6 / (rows * row_mm), "bottom": 10 / (rows * row_mm), "hspace": 0.4}
            grid = bottom.add_gridspec(
                rows, 2 if single else _ACROSS, **(split if single else margins) | edges
            )
            for number, beam in enumerate(fitted * 2 if single else fitted):
                axes = bottom.add_subplot(grid[number])
                _draw_fit(axes, beam, _START_MM if single and number == 0 else None)
                axes.set(
                    ylabel="" if number % _ACROSS else "Load (kN)",
                    xlabel="CMOD (mm)" if number + _ACROSS >= len(fitted) else "",
                )
            bottom.axes[int(single)].legend(loc="best")
        yield figure


def _draw_laws(axes: "Axes", laws: TensionLaws) -> None:
    from fibrelab.reporting.plotting import BLUE, GREY, VERMILION

    own = [each.law for each in laws.beams if each.law] if len(laws.beams) > 1 else []
    for number, each in enumerate(own):
        axes.plot(each.w_mm, each.stress_MPa, color=GREY, linewidth=0.5, label=None if number else "Beams")
    named = {
        "Mean" if own else "Law": (laws.mean, BLUE, "-"),
        "Characteristic": (laws.characteristic, VERMILION, "--"),
    }
    for label, (law, colour, line) in named.items():
        if law:
            axes.plot(law.w_mm, law.stress_MPa, line, color=colour, linewidth=1.5, label=label)


def _draw_fit(axes: "Axes", beam: BeamLaw, end: float | None) -> None:
    from fibrelab.reporting.plotting import BLUE, GREY, VERMILION

    assert beam.fit
    axes.plot(beam.fit.cmod_mm, beam.fit.measured_kN, color=GREY, linewidth=2.5, alpha=0.6, label="Measured")
    axes.plot(beam.fit.cmod_mm, beam.fit.computed_kN, color=BLUE if beam.law else VERMILION, label="Computed")
    title = f"{_name(beam)}: misfit {rounded(beam.fit.misfit_percent)} %"
    axes.set(xlim=(0, end), ylim=(0, None), title="The start" if end else title)
