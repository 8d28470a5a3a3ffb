"""How sure the classes are, for the full report and the page."""

from collections.abc import Collection, Iterator

from fibrelab.model.classes import CODE_NAMES, SETTLED
from fibrelab.model.confidence import confidence_told
from fibrelab.model.material import Material
from fibrelab.model.notation import NO_VALUE
from fibrelab.model.results import Results
from fibrelab.reporting.document import Block, Column, Table, symbols, text_column


def how_sure(record: Results | Material, codes: Collection[str] = CODE_NAMES) -> Iterator[Block]:
    if not (told := list(confidence_told(record, codes))):
        return
    names = sorted({name for each in told for name in each.chances})
    yield Table(
        [
            text_column("Class", 3),
            *(Column(symbols(name), width=1.2) for name in names),
            text_column("Outlook", 4.5),
        ],
        [[each.claim, *(each.chances.get(name, NO_VALUE) for name in names), each.outlook] for each in told],
        title="How sure the class is",
        remark="The probability that the mix's true 5 % value reaches the class's limit, if the beams that count are "
        f"a random sample of the mix and scatter normally. It is settled from {100 * SETTLED:.0f} % either way, and "
        "changes no class and no verdict.",
    )
