"""The cures that findings give, for someone who has the page and no batch folder."""

import re

_COLUMNS = "under Columns and units"
_FOR_THE_PAGE = [
    (re.compile(pattern), words)
    for pattern, words in {
        r"Write \w+ = \d+ for the first, or .* for their (sum|mean)": r"Choose one, or several for their \1",
        r"Name the load's column, or give its number,": "Choose the load's column",
        r"Confirm it with \w+_unit = \"\w+\"": "Confirm it",
        r"Give \w+_unit as one of": "Choose its unit out of",
        r"Remove \w+_unit if": "Leave the unit unset if",
        r'Give decimal = "," or decimal = "\."': "Choose the decimal mark",
        r" with `fibrelab inspect`": "",
        r"; give it as \w+ \(--[\w-]+\)": "; enter it among the choices",
        r"Name one in the sheet's column table": "Remove the file and drop it again, to get a beam for each",
        r"give each folder its own batch\.toml": "enter each folder as a batch of its own",
        r"with --(element-size|compressive-strength)": "among the choices",
        r"is not in the specimen sheet": "has no row among the beams",
        r"under \[channels\] in batch\.toml": _COLUMNS,
        r"Give width_mm, hsp_mm and span_mm in the sheet or batch\.toml": "Enter the measured dimensions",
        r"Give concrete_class under \[mix\] in batch\.toml": "Enter the concrete class",
        r"needs known_cov under \[evaluation\]": "needs the known coefficient of variation",
        r"Settle each beam in the sheet": "Settle each beam beside its curve",
        r"Give (load_zero_kN|slip_at_mm|valid_to_mm) = .*": "The figure is offered under Correct this record.",
        r"Correct \[mix\] in batch\.toml, or (confirm .*) with --one-family": r"Edit the batches, or \1 below",
        r"Give its password, or set it as \w+": "Give its password",
        r"add the name to the (\w+) in lab\.toml": r"add the name to the \1 under Laboratory",
        r"Put it there, or correct certificate under .*": "Choose it again under Laboratory.",
        r"Correct \w+ under \[mix\] in batch\.toml, or": "Correct it under Edit batch, or",
        r"Give them one method under \[evaluation\], or .*? --method\.": "Under Edit batch, give each the same "
        "Method for characteristic values, and the same method for each code.",
        r"Give each the same known_cov under \[evaluation\], or": "Under Edit batch, give each the same Known "
        "coefficient of variation, or",
        r"Give the reason under accept in the sheet to take": "Accept",
        r"give the reason under accept in the sheet": "accept the values as read",
        r"Correct slip_at_mm and slip_mm in the sheet, or end the record there with valid_to_mm": "Correct the slip, "
        "or end the record there",
        r"Exclude it in the sheet": "Exclude it",
        r",? and run the batch again": " (Edit batch)",
        r"Evaluate the batch again with `.*`,": "Press Evaluate again on the batch's page,",
        r"Evaluate the batches again with `.*`,": "Press Evaluate again on each batch's page,",
        r"Give it a row, with a reason under exclude if it is not to count": "To add it, drop its file again",
        r" `fibrelab [^`]*` (lists them|shows those that it has|adds one)\.": "",
        r" (Ask for it by that name, or have it|Have a draft) approved with `[^`]*`\.": "",
        r"Correct or remove known_cov under \[evaluation\]": "Correct or remove the known coefficient of variation",
    }.items()
]


def for_the_page(message: str) -> str:
    for pattern, words in _FOR_THE_PAGE:
        message = pattern.sub(words, message)
    return message
