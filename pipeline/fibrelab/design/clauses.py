"""The documents that most checks cite, and the refusal of a case that their rules do not cover."""

from fibrelab.model.finding import FibrelabError

GUIDE = "SS 674 guide"
EC2 = "EN 1992-1-1:2004"


def out_of_range(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("out-of-range", statement, advice)
