from contextlib import ExitStack

import pytest

from browsing import PATIENCE_MS, browser  # noqa: F401

pytest.register_assert_rewrite("manual.walk", "manual.pictures")

from manual.walk import Walk  # noqa: E402


@pytest.fixture
def follow(browser, cli, root):  # noqa: F811
    """Open a page of the manual beside a browser, in which no script may fail."""
    with ExitStack() as stopping:
        context = browser.new_context(
            viewport={"width": 1120, "height": 800},
            locale="en-GB",
            permissions=["clipboard-read", "clipboard-write"],
        )
        page, faults = stopping.enter_context(context).new_page(), []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        yield lambda name: Walk((root / "docs" / name).read_text(encoding="utf-8"), page, cli, stopping)
    assert faults == []
