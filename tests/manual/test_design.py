"""From an approved mix to a design. The mix is that of Tan (2022), Example 3.1, in the classes R17/R38 and 7d."""

import re
from pathlib import Path

from playwright.sync_api import expect

from manual.walk import pages_of

LEADING = ".beside .card:has(table)"
WIDE_CRACK = "tr:has-text('Design residual tensile strength at a wide crack')"


def test_from_an_approved_mix_to_a_design(follow, capsys):
    walk = follow("design.md")
    page = walk.page
    walk.console()
    walk.press("Materials")
    walk.fill("At least class")
    walk.choose("Status")
    walk.press("Search")
    walk.press("C80-SF60@1")
    walk.sees("main", "R₁7/R₃8", "R₁7/R₃8", "batch example-3-1", "Approved by Laboratory manager")

    walk.press("SS 674")
    walk.sees(WIDE_CRACK, "The default of 0.5 halves", f"{0.5 * 0.37 * 8 / 1.5:.4f}")
    walk.fill("Orientation factor")
    walk.fill("Depth of the member")
    walk.press("Show")
    walk.picture(".heading", "form.choices", f"{LEADING} table")
    by_hand = f"{0.37 * 8 / 1.5:.3f}"
    walk.sees(WIDE_CRACK, f"0.37 × 8 / 1.5 = {by_hand} MPa", by_hand)

    walk.unfold("Compare with other codes")
    walk.field("Eurocode 2, Annex L").check()
    walk.field("fib Model Code 2010").check()
    walk.press("Show")
    # Class 7d has f_R3k = 1.1 × 7 MPa.
    annex_l, model_code = f"{0.33 * 7.7 / 1.5:.3f}", f"{7.7 / 3 / 1.5:.3f}"
    expect(page.locator(f"{WIDE_CRACK} .bold")).to_have_text([by_hand, annex_l, model_code])
    walk.says(f"{annex_l} and {model_code} MPa")
    walk.picture(f"{LEADING} h2", f"{LEADING} table")

    Path(walk.typed()).write_text(walk.block("toml"), encoding="utf-8")
    walk.console()
    pdf = Path("slab.pdf").read_bytes()
    first = pages_of(pdf)[0]
    # structuralcodes gives this slab 58.7 kNm.
    for words in ("Passed: each of the 3 checks", "50 ≤ 58.72 kNm", "C80-SF60@1", "Rules not checked"):
        assert words in first
    assert max(re.findall(r"approved (\d\.\d\d)", first)) == "0.86"
    walk.says("a resistance of 58.72 kNm and a utilisation of 0.86")
    walk.picture_of(pdf, 0.49)

    script = walk.block("python")
    capsys.readouterr()
    exec(script, {})
    assert capsys.readouterr().out.split() == re.findall(r"^print.*# (.*)", script, re.MULTILINE)
    walk.end()
