"""Bounds on one input file, set well above real use, so that a wrong file is refused before it fills the memory."""

from fibrelab.model.finding import FibrelabError

FILE_BYTES = 1_000_000_000
ROWS = 10_000_000
COLUMNS = 1_000
CELLS = 150_000_000
LINE_BYTES = 1_000_000
BLOCKS = 200_000
"""Of readings, between rows of text. LabVIEW may write a header for each row: an hour at 50 Hz is 180,000."""
TEXT_CELLS = 10_000_000
"""In the rows of text above those blocks."""
UNPACKED_BYTES = 1_000_000_000
WORKBOOK_CELLS = 30_000_000
TYPED_FILE_BYTES = 20_000_000
"""Of settings and sheets, which people type."""


def check(file: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        statement = f"{file}: {amount:,} {what}, and the limit is {limit:,}."
        advice = (
            "Check that this is the right file, or export one test with fewer channels or at a lower rate."
        )
        raise FibrelabError.of("input-too-large", statement, advice)
