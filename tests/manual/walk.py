"""A reader who does what a walkthrough says, in its order, and leaves nothing out.

A page's cues are its controls (in bold), what is typed (in backticks), its blocks and its pictures. Each step takes
the next cue, so a test fails where the text names another, and at the end where a cue or a figure is left over.
"""

import io
import json
import re
import shlex
import signal
import subprocess
import sys
from collections import deque

from playwright.sync_api import expect
from pypdf import PdfReader

from browsing import paste
from manual import pictures

MAXIMUM_WORDS = 450
_BLOCK = r"```(?P<block>.*?)```"
_PICTURE = r"!\[[^\]]+\]\(images/(?P<picture>[^)]+)\)"
_CUE = re.compile(rf"{_BLOCK}|{_PICTURE}|\*\*(?P<control>.+?)\*\*|`(?P<typed>.+?)`", re.DOTALL)
_FIGURE = re.compile(r"(?<![\w.])\d+(?:\.\d+)?|R₁\S+")


def in_one_line(text):
    return " ".join(text.split())


def pages_of(pdf):
    return [in_one_line(each.extract_text()) for each in PdfReader(io.BytesIO(pdf)).pages]


class Walk:
    def __init__(self, text, page, cli, stopping):
        assert len(re.sub(f"{_BLOCK}|{_PICTURE}|#", "", text, flags=re.DOTALL).split()) <= MAXIMUM_WORDS
        self.page, self._cli, self._stopping = page, cli, stopping
        self._cues = deque((cue.lastgroup, cue[cue.lastgroup]) for cue in _CUE.finditer(text))
        self._prose = self._unchecked = in_one_line(_CUE.sub("", text))

    def _next(self, kind):
        assert self._cues, f"The text ends before this {kind}."
        found, content = self._cues.popleft()
        assert found == kind, f"The text goes on with the {found} {content!r}."
        return content

    def control(self, name):
        assert in_one_line(self._next("control")) == name
        return name

    def typed(self):
        return in_one_line(self._next("typed"))

    def block(self, language):
        found, _, content = self._next("block").partition("\n")
        assert found == language
        return content

    def console(self):
        for line in self.block("console").splitlines():
            prompt, program, *arguments = shlex.split(line)
            assert (prompt, program) == ("$", "fibrelab")
            if arguments == ["serve"]:
                self.serve()
            else:
                ended = self._cli(*arguments)
                assert ended.status == 0, ended

    def serve(self):
        command = [sys.executable, "-m", "fibrelab", "serve", "--port", "0", "--json"]
        server = self._stopping.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self._stopping.callback(
            server.send_signal, signal.SIGTERM if sys.platform == "win32" else signal.SIGINT
        )
        printed = ""
        while not printed.rstrip().endswith("}"):
            line = server.stdout.readline()
            assert line, "The server has ended."
            printed += line
        self.page.goto(json.loads(printed)["url"])

    def _pressable(self, name):
        named = re.compile(rf"^\s*{re.escape(self.control(name))}\s*$")
        return self.page.locator("a, button, summary").filter(has_text=named, visible=True).first

    def press(self, name):
        """A link or a button that leads to a page, which is waited for."""
        with self.page.expect_navigation():
            self._pressable(name).click()

    def unfold(self, name):
        self._pressable(name).click()

    def download(self, name):
        with self.page.expect_download() as waiting:
            self._pressable(name).click()
        return waiting.value.path().read_bytes()

    def field(self, name):
        """The field whose label starts with these words."""
        fields = self.page.get_by_label(re.compile(rf"^\s*{re.escape(self.control(name))}(?![\w])"))
        return fields.filter(visible=True).first

    def fill(self, name, text=None):
        """With what the text says, unless it leaves that to the reader."""
        field, text = self.field(name), text or self.typed()
        field.fill(text)
        return text

    def choose(self, name):
        self.field(name).select_option(label=self.typed())

    def fill_grid(self, first_cell):
        self.page.get_by_label(first_cell).first.focus()
        paste(self.page, None, re.sub(" +", "\t", self.block("text")))

    def says(self, phrase):
        """The caller has checked the figures in this phrase."""
        assert phrase in self._prose
        self._unchecked = self._unchecked.replace(phrase, "")

    def sees(self, where, phrase, *shown):
        """The text has the phrase, and the page shows it, or shows the same in these words."""
        self.says(phrase)
        for each in shown or [phrase]:
            expect(self.page.locator(where).first).to_contain_text(each)

    def picture(self, *selectors):
        elements = [self.page.locator(each).first for each in selectors]
        for each in elements:
            expect(each).to_be_visible()
        pictures.keep(self._next("picture"), lambda: pictures.of_elements(*elements))

    def picture_of(self, pdf, share):
        pictures.keep(self._next("picture"), lambda: pictures.of_first_page(pdf, share))

    def end(self):
        assert not self._cues, "The text names more than was used."
        assert not _FIGURE.findall(self._unchecked), "The text quotes figures that were not checked."
