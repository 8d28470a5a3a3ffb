"""Whether npTDMS applies the scale that a TDMS channel declares. Where it does not, it returns raw values."""

import re
from collections.abc import Mapping
from typing import Any

_APPLIED = {"Polynomial", "Linear", "RTD", "Strain", "Table", "Thermistor", "Thermocouple", "Add", "Subtract"}
_PASSED_THROUGH = "AdvancedAPI"
_KEY = re.compile(r"NI_Scale\[(\d{1,9})\]_(.*)")

Properties = Mapping[str, Any]


def why_unscaled(*levels: Properties) -> str:
    """Empty where the values come out scaled. The levels are the channel, its group and the file."""
    status = next(
        (str(each["NI_Scaling_Status"]) for each in levels if "NI_Scaling_Status" in each), ""
    ).lower()
    for properties in levels:
        scales: dict[int, dict[str, Any]] = {}
        for key, value in properties.items():
            if match := _KEY.fullmatch(key):
                scales.setdefault(int(match[1]), {})[match[2]] = value
        count = properties.get("NI_Number_Of_Scales")
        if not scales and not count:
            continue
        if properties.get("NI_Scaling_Status") == "scaled":
            continue
        if status == "scaled":
            return "it is marked as scaled, and yet has a scale that would be applied again"
        return _fault(scales, count)
    declared = any("NI_Number_Of_Scales" in each for each in levels)
    return "it is marked as unscaled, and has no scale" if status == "unscaled" and not declared else ""


def _fault(scales: Mapping[int, Properties], count: int | None) -> str:
    kinds = {index: each.get("Scale_Type") for index, each in sorted(scales.items())}
    if None in kinds.values():
        return "one of its scales has no type"
    if unknown := [kind for kind in kinds.values() if kind not in (*_APPLIED, _PASSED_THROUGH)]:
        return f'its scale of the type "{unknown[0]}" cannot be applied'
    real = [index for index, kind in kinds.items() if kind in _APPLIED]
    if kinds and not real:
        return f'its scale of the type "{_PASSED_THROUGH}" cannot be applied'
    if count is not None and real and real[-1] >= int(count):
        return f"it counts {count} scales, and has more"
    # Without an input, a scale takes the raw values, and so passes over those before it.
    if any(not any(key.endswith("Input_Source") for key in scales[index]) for index in real[1:]):
        return "its scales do not say in which order they apply"
    return ""
