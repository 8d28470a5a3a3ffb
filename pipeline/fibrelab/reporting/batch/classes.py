"""The classes reached, the verdict on a specified class, and the margin to every limit."""

from collections.abc import Collection, Iterator, Mapping

from fibrelab.model.classes import CODE_NAMES, Classification, Requirement, caveat
from fibrelab.model.material import Material
from fibrelab.model.notation import NO_VALUE, rounded_down, with_subscripts
from fibrelab.model.results import Results
from fibrelab.model.settings import METHOD_NAMES
from fibrelab.reporting.batch import cells
from fibrelab.reporting.document import (
    Block,
    Column,
    Note,
    Span,
    Table,
    Text,
    Tile,
    Tiles,
    Tone,
    symbols,
    text_column,
)

_VERDICTS: dict[bool | None, tuple[str, Tone]] = {
    True: ("Conforms to the specified class", "good"),
    False: ("Does not conform to the specified class", "bad"),
    None: ("No verdict on the specified class", "warning"),
}
_MET = {True: Span("met", "good"), False: Span("not met", "bad"), None: Span("not checked", "muted")}
_VALUES = [
    Column("Value", "MPa"),
    Column("Limit", "MPa"),
    Column("Margin", "MPa", width=1.15),
    Column("Result", width=1.8),
]


def headline(results: Results | Material, codes: Collection[str] = CODE_NAMES) -> Tiles:
    r, annex, model = results.classes.ss674, results.classes.annex_l, results.classes.mc2010
    annex_remarks = [
        annex.best_lower_class and f"best lower class met: {annex.best_lower_class}",
        "indicative for polymer fibres" if annex.indicative else None,
        annex.under_capped_value and f"by the capped rule (unconfirmed): {annex.under_capped_value}",
    ]
    tiles = [
        _tile(
            "SS 674:2021",
            r,
            results.method,
            f"at CMOD 3.5 mm: {with_subscripts(f'R4{r.R4}')}" if r.R4 else None,
        ),
        _tile("Eurocode 2, Annex L (final draft)", annex, results.method, *annex_remarks),
        _tile("fib Model Code 2010", model, results.method),
    ]
    tiles = [tile for code, tile in zip(CODE_NAMES, tiles, strict=True) if code in codes]
    if results.provisional:
        tiles = [
            Tile(each.label, Span(str(each.value), "muted"), (Span("provisional\n", "bad"), each.remark))
            for each in tiles
        ]
    return Tiles(tiles)


def _tile(code: str, reached: Classification, usual_method: str, *remarks: str | None) -> Tile:
    if not reached.limits:
        return Tile(code, "Not classified", "too few values")
    own = f"by {METHOD_NAMES[reached.method]}" if reached.method and reached.method != usual_method else None
    return Tile(
        code,
        with_subscripts(reached.designation or "No class"),
        "\n".join(filter(None, (own, *remarks))),
    )


def verdict(results: Results) -> Iterator[Block]:
    if not (conformity := results.conformity):
        return
    words, tone = _VERDICTS[conformity.conforms]
    comparisons = "; ".join(
        f"{each.quantity} is not known"
        if each.met is None
        else f"{each.quantity} = {rounded_down(each.value_MPa)} {'≥' if each.met else '<'} {cells.limit(each)} MPa"
        for each in conformity.requirements
    )
    text = f"{comparisons}." + " The decision rule is simple acceptance." * (conformity.conforms is not None)
    if results.provisional:
        text = "The results are provisional."
    title = f"{words} {with_subscripts(conformity.specified_class)}{caveat(conformity.missed_conditions)}."
    yield Note(
        symbols(title),
        symbols(text),
        "warning" if conformity.conforms and conformity.missed_conditions else tone,
    )


def margins(results: Results, shown: Collection[str] = CODE_NAMES) -> Iterator[Block]:
    if conformity := results.conformity:
        yield Table(
            [text_column("Quantity", 6), *_VALUES],
            [[symbols(each.quantity), *_compared(each)] for each in conformity.requirements],
            title=f"Specified class {with_subscripts(conformity.specified_class)}",
        )
    codes: dict[str, Classification] = {
        name: getattr(results.classes, code) for code, name in CODE_NAMES.items() if code in shown
    }
    if limits := [(name, each) for name, reached in codes.items() for each in reached.limits]:
        yield Table(
            [
                text_column("Code", 1.2),
                text_column("Class", 2.2),
                text_column("Quantity", 1.1),
                *_VALUES[:3],
                Column("Result", width=1.8),
                text_column("Source", 3),
            ],
            [
                [
                    name,
                    with_subscripts(each.name),
                    symbols(each.quantity),
                    *_compared(each, "not reached"),
                    each.clause,
                ]
                for name, each in limits
            ],
            title="The limit of each class reached, and of the next one up"
            + " (provisional)" * results.provisional,
            remark="Classes are decided on unrounded values, and a value on a limit meets it. Values and margins "
            "are rounded down.",
        )
        yield Table(
            [text_column("Code", 1.2), text_column("Condition", 5.6), *_VALUES, text_column("Source", 2.9)],
            [
                [name, symbols(each.name), *_compared(each), each.clause]
                for name, reached in codes.items()
                for each in reached.conditions
            ],
            title="Conditions for structural use",
        )
        yield from _lower_classes(codes)


def _compared(each: Requirement, missed: str | None = None) -> list[Text]:
    """Missing the next class up is no failure, so it has its own, quiet word."""
    result = missed if missed and each.met is False else _MET[each.met]
    return [rounded_down(each.value_MPa), cells.limit(each), cells.margin(each), result]


def _lower_classes(by_name: Mapping[str, Classification]) -> Iterator[Block]:
    codes = by_name.values()

    def label(designation: str | None) -> str:
        return with_subscripts(designation or "no class")

    methods = dict.fromkeys(method for reached in codes for method in reached.lower_by_method)
    if not methods:
        return
    own: list[Text] = ["This report", *(label(each.designation) for each in codes)]
    rows: list[list[Text]] = [
        [
            cells.method_name(method),
            *(
                label(each.lower_by_method[method]) if method in each.lower_by_method else NO_VALUE
                for each in codes
            ),
        ]
        for method in methods
    ]
    yield Table(
        [text_column("Method", 4), *(Column(name, width=2) for name in by_name)],
        [[Span(str(cell), "bold") for cell in own], *rows],
        title="Methods that would give a lower class",
        remark=f"{NO_VALUE} means not lower. A class is lower if it promises less of any one strength.",
    )
