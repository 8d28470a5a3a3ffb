"""A dosage fit as plots and tables, and one maker's table."""

from collections.abc import Iterator

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fibrelab.model.dosage import Dosage
from fibrelab.model.notation import rounded, rounded_down, with_subscripts
from fibrelab.reporting.document import Block, Column, Note, Table, symbols, text_column
from fibrelab.reporting.plotting import BLUE, GREY, INK, PALE, VERMILION, drawing, to_svg


def draw_strength(axes: Axes, dosage: Dosage, name: str) -> Axes:
    fit, at = dosage.fits[name], dosage.dosages_kg_m3
    tested = [each.dosage_kg_m3 for each in fit.trials]
    axes.fill_between(
        at, fit.lower_MPa, fit.upper_MPa, color=PALE, linewidth=0, label="90 % band of the mean"
    )
    axes.plot(at, fit.mean_MPa, color=BLUE, label="Fitted mean")
    axes.plot(tested, [each.mean_MPa for each in fit.trials], "o", color=BLUE, label="Mean of a trial")
    safe = "Mean" if dosage.of_means else "Characteristic"
    axes.plot(at, fit.safe_MPa, "--", color=INK, label=f"{safe}, on the safe side")
    if not dosage.of_means:
        values = [each.characteristic_MPa for each in fit.trials]
        axes.plot(tested, values, "D", color=INK, markerfacecolor="white", label="Characteristic of a trial")
    if fit.limit_MPa:
        axes.axhline(fit.limit_MPa, color=VERMILION, label=f"Limit of {with_subscripts(dosage.target or '')}")
    if dosage.required_kg_m3:
        axes.axvline(
            dosage.required_kg_m3, color=GREY, linestyle=":", label=f"{dosage.required_kg_m3:g} kg/m³"
        )
    axes.set_xlabel("Fibre dosage (kg/m³)" + ", simulated beams" * dosage.simulated)
    axes.set_ylabel(f"$f_\\mathrm{{{name.removeprefix('f_')}}}$ (MPa)", parse_math=True)
    axes.set_ylim(0, 1.06 * max(axes.get_ylim()))
    return axes


def dosage_figure(dosage: Dosage) -> Figure:
    """The strengths side by side, to one scale."""
    with drawing(78) as figure:
        figure.set_layout_engine("constrained")
        panels = [
            draw_strength(figure.add_subplot(1, len(dosage.fits), i), dosage, name)
            for i, name in enumerate(dosage.fits, 1)
        ]
        top = max(each.get_ylim()[1] for each in panels)
        entries: dict[str, Artist] = {}
        for each in panels:
            each.set_ylim(0, top)
            handles, labels = each.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=4)
        figure.draw_without_rendering()
        return figure


def dosage_svg(dosage: Dosage) -> str:
    with drawing(1):
        return to_svg(dosage_figure(dosage))


def trial_rows(dosage: Dosage) -> Iterator[list[str]]:
    """Each trial's name, dosage and beams, then its mean and characteristic value of each strength."""
    for trials in zip(*(fit.trials for fit in dosage.fits.values()), strict=True):
        values = (
            text
            for each in trials
            for text in (rounded(each.mean_MPa, 2), rounded_down(each.characteristic_MPa))
        )
        yield [trials[0].source, f"{trials[0].dosage_kg_m3:g}", str(min(each.n for each in trials)), *values]


def equations(dosage: Dosage) -> Iterator[str]:
    for name, fit in dosage.fits.items():
        slope = f"{'-' if fit.slope_MPa_per_kg_m3 < 0 else '+'} {abs(fit.slope_MPa_per_kg_m3):.4f}"
        yield f"Mean {name} in MPa = {fit.intercept_MPa:.2f} {slope} × dosage; variation {100 * fit.cov:.0f} %."


def dosage_blocks(dosage: Dosage) -> Iterator[Block]:
    missed = dosage.target and not dosage.required_kg_m3
    yield Note(symbols(dosage.statement), tone="warning" if missed else "neutral")
    values = (Column(symbols(title), "MPa") for name in dosage.fits for title in (f"Mean {name}", f"{name}k"))
    yield Table(
        [text_column("Trial", 3), Column("Dosage", "kg/m³"), Column("Beams"), *values],
        list(trial_rows(dosage)),
        remark=symbols(" ".join(equations(dosage))),
    )
