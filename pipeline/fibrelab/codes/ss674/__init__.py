"""SS 674:2021, as set out in its design guide (Tan, 2022)."""
