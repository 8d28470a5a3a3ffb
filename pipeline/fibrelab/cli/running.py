"""Running a command so that every failure ends in a message and an exit status, never in a traceback."""

import codecs
import io
import os
import signal
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import typer

from fibrelab.cli.output import INCOMPLETE, WRONG_USAGE, print_findings, print_json

_INTERRUPTED = 130
_SPELLED_OUT = {"≥": ">=", "≤": "<=", "–": "-", "±": "+-", "×": "x", "µ": "u", "─": "-", "━": "-"}


def run_command(app: typer.Typer, name: str, arguments: Sequence[str] | None = None) -> int:
    """Run `app` on the arguments, or on those of the process, and give the exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    _tolerate_narrow_consoles()
    try:
        status = app(arguments, prog_name=name, standalone_mode=False)
    except (KeyboardInterrupt, typer.Abort):
        return _INTERRUPTED
    except BrokenPipeError:
        return INCOMPLETE
    except Exception as fault:
        if os.environ.get("FIBRELAB_DEBUG"):
            raise
        return _report(fault, as_json="--json" in arguments)
    return status if isinstance(status, int) else 0


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl+C waits for the end of the block, so that a program that reads the output never gets half a line."""
    pressed: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _report(fault: Exception, *, as_json: bool) -> int:
    from fibrelab.model.finding import error, findings_of

    if isinstance(fault, typer.TyperException) and hasattr(fault, "show"):
        if as_json:
            print_json({"findings": [error("usage", fault.format_message())]})
        else:
            fault.show()
        return WRONG_USAGE
    if as_json:
        print_json({"findings": findings_of(fault)})
    else:
        print_findings(findings_of(fault), stderr=True)
    return INCOMPLETE


def _tolerate_narrow_consoles() -> None:
    """A Windows console in a legacy code page gets the nearest plain characters."""

    def nearest(fault: UnicodeError) -> tuple[str, int]:
        assert isinstance(fault, UnicodeEncodeError)
        plain = (
            _SPELLED_OUT.get(char)
            or unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
            or "".join(unicodedata.name(char, "").lower().split("greek small letter ")[1:])
            or "?"
            for char in fault.object[fault.start : fault.end]
        )
        return "".join(plain), fault.end

    codecs.register_error("fibrelab-nearest", nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fibrelab-nearest")
