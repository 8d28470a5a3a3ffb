import signal

import pytest

from fibrelab.cli.running import uninterrupted


def test_ctrl_c_waits_for_the_end_of_a_line():
    written = []
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), uninterrupted():
            written.append("begun")
            signal.raise_signal(signal.SIGINT)
            written.append("ended")
    finally:
        signal.signal(signal.SIGINT, usual)
    assert written == ["begun", "ended"]
