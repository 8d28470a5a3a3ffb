"""What a typed cell means. Nothing here needs pandas, so that a command can read one value quickly."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from fibrelab.model.finding import FibrelabError
from fibrelab.reading.tables.cells import number, typed_number
from fibrelab.reading.vocabulary import fold

_DASHES = str.maketrans("‐‑‒–—−", "------")
_YES = re.compile(r"yes|y|true|1|x|ja|j|oui|si|sim|tak|wahr|vrai")
_NO = re.compile(r"no|n|false|0|0\.0|nein|nee|nej|non|nao|nie|falsch|faux|none")
_UNSETTLED = re.compile(
    r".*\?|(not|never|do not|don't|nicht|non|niet|ej|inte)\W*(yet\W*)?(ok|a[ck]|appro|check).*|nok\W*"
    r"|(reject(ed)?|refused?|fail(ed|s)?|pending|tb[acd]|to\W*(do|check|be \w+))(\W*|\s*[,:;(-].*)"
    r"|(open|check|unclear|unknown|doubtful|maybe|later|abgelehnt|offen)\W*"
)
_COUNTS = re.compile(r"ok|keep|valid|included?")


class Range(NamedTuple):
    minimum: float
    maximum: float
    unit: str

    def holds(self, value: float) -> bool:
        return self.minimum <= value <= self.maximum

    @property
    def missed(self) -> str:
        return f"lies outside {self.minimum:g} to {self.maximum:g} {self.unit}"

    @property
    def advice(self) -> str:
        return f"Give it as one number in {self.unit}."


POUR_VOLUME = Range(0.001, 25_000, "m³")


def read_decimal(text: str, allowed: Range) -> float:
    """One mark alone is the decimal mark: 1,250 is 1.25."""
    if math.isnan(value := typed_number(re.sub(rf"(mm|MPa|{re.escape(allowed.unit)})$", "", text))):
        raise _invalid(text, "is not a number", allowed.advice)
    return value


def read_quantity(text: str, allowed: Range, stored: bool) -> float:
    """1,250 is whichever of 1.25 and 1250 is allowed. `stored` is for a workbook, whose numbers come with a point."""
    digits = fold(one_line(text)).removesuffix(fold(allowed.unit)).rstrip()
    readings = sorted({each for each in (number(digits, "."), number(digits, ",")) if not math.isnan(each)})
    if not readings:
        raise _invalid(text, "is not a number", allowed.advice)
    if stored and str(number(digits, ".")) == digits:
        return float(digits)
    if len(fitting := list(filter(allowed.holds, readings))) == 2:
        advice = "Write it without a thousands separator, or with other than three decimals."
        raise _invalid(text, f"could be {fitting[0]:g} or {fitting[1]:g} {allowed.unit}", advice)
    return (fitting or readings)[0]


def read_yes_or_no(text: str) -> bool:
    if not (yes := _YES.fullmatch(fold(text))) and not _NO.fullmatch(fold(text)):
        raise _invalid(text, "is neither yes nor no", "Write one of them.")
    return bool(yes)


def read_reason(text: str) -> str | None:
    """None for a word such as "no" or "ok", which gives no reason."""
    return None if _NO.fullmatch(fold(text)) or _COUNTS.fullmatch(fold(text)) else text


def read_reason_in_words(text: str) -> str | None:
    """None for a mere "yes" too, and for a note that the matter is still open or was decided against."""
    wordless = sum(map(str.isalpha, text)) < 2
    return (
        None
        if wordless or _YES.fullmatch(fold(text)) or _UNSETTLED.fullmatch(fold(text))
        else read_reason(text)
    )


def one_line(text: str) -> str:
    return " ".join(text.split())


def name_key(name: str) -> str:
    """Letter case, spaces and the kind of dash make no other pour. Accents do: Ö1 is not O1."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().translate(_DASHES).split())


def run_on(names: Iterable[str]) -> bool:
    """Whether most names occur once, as they do unless the numbering starts anew for each pour or batch."""
    counts = Counter(map(name_key, names)).values()
    return 2 * sum(count == 1 for count in counts) > len(counts)


def _invalid(text: str, cause: str, advice: str) -> FibrelabError:
    return FibrelabError.of("sheet-invalid", f'"{one_line(text)}" {cause}.', advice)
