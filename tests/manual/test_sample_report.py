"""The report that the README shows."""

from pathlib import Path

from manual import pictures
from manual.walk import pages_of


def test_the_sample_report_gives_what_its_batch_gives_today(cli, root):
    assert cli("run", root / "raw_data" / "example-3-1", "--no-registry", "--formats", "pdf").status == 0
    today, sample = Path("reports/example-3-1/report.pdf").read_bytes(), root / "reports/sample/report.pdf"
    if pictures.RENEW:
        sample.write_bytes(today)
    pictures.keep("report.png", lambda: pictures.of_first_page(today, 0.8))
    pages, kept = pages_of(today), pages_of(sample.read_bytes())
    assert len(kept) == len(pages)
    # Tan (2022), Example 3.1.
    for words in ("SIMULATED DATA", "R₁7/R₃8", "7.07", "8.77"):
        assert words in pages[0]
        assert words in kept[0]
