"""Text on its way in from people's files, and on its way out to their spreadsheets and terminals."""

import codecs
import re
import sys
from collections.abc import Iterable
from shlex import quote

from factorsim.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# In mostly Latin text, a wide encoding shows in which of every four bytes are zero.
_ZERO_BYTES = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_COMMANDS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)")
_NOT_IN_A_LABEL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SNIFFED = 8192


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text of the file called `name`, with \\n for every line end, and the name of its encoding.

    Unless `encoding` is given, a byte-order mark decides, then the zero bytes of UTF-16 and UTF-32.
    Anything else is UTF-8 if it can be, and otherwise Windows-1252.
    """
    stated = encoding or _evident_encoding(data)
    for candidate in [stated] if stated else ["utf-8", "windows-1252"]:
        try:
            text = data.decode(candidate)
        except LookupError:
            raise InputError(f"{name}: '{candidate}' is not a text encoding. Try utf-8, cp1250 or shift_jis.") from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
        if _CONTROL.search(text, 0, _SNIFFED) or "\0" in text:
            raise InputError(f"{name} is not a text file. Save it as plain text in UTF-8.")
        return text.replace("\r\n", "\n").replace("\r", "\n"), candidate
    raise InputError(f"{name}, line {line}: this is not text in {stated or 'UTF-8'}. Save the file as UTF-8.")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    lanes = [data[offset:_SNIFFED:4] for offset in range(4)]
    a, b, c, d = (2 * lane.count(0) > len(lane) for lane in lanes)
    return _ZERO_BYTES.get((a, b, c, d))


def spreadsheet_safe(label: str) -> str:
    """`label` behind an apostrophe if a spreadsheet would run it as a formula. Numbers are left alone."""
    if label.startswith(("=", "+", "-", "@", "\t", "\r")) and not _PLAIN_NUMBER.fullmatch(label):
        return f"'{label}"
    return label


def printable(text: str) -> str:
    """Control characters written out, as \\x1b, so that a user's text cannot command the terminal."""
    return _COMMANDS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def say(message: str) -> None:
    """A remark on standard error, so that standard output holds only results."""
    print(printable(message), file=sys.stderr, flush=True)


def counted(number: int, noun: str) -> str:
    """'1 period', '2 periods', '2 series'."""
    return f"{number:,} {noun}{'' if number == 1 or noun.endswith('s') else 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    texts = [one_line(str(item)) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def one_line(text: str) -> str:
    """A label that keeps its place: tabs and line ends become spaces, and other control characters are written out."""
    return _NOT_IN_A_LABEL.sub(lambda found: " " if found[0].isspace() else printable(found[0]), text)


def quoted(cell: str) -> str:
    """A cell's text, cut to a length that a message can carry."""
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")


def flag(name: str, *values: str) -> str:
    """An option as it would be typed, so that advice can be pasted."""
    value = ",".join(values)
    return f"--{name}{'=' if value.startswith('-') else ' '}{quote(value) if value.isprintable() else repr(value)}"
