"""The program's version, which every result and report carries."""

import re

VERSION = "1.3.0"


def is_earlier(version: str) -> bool:
    """Whether results that carry it are an earlier release's, which this one may have corrected."""
    theirs, ours = ([int(part) for part in re.findall(r"\d+", each)] for each in (version, VERSION))
    return theirs < ours
