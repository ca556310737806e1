import pytest

from factorsim.errors import InputError
from factorsim.text import decode, one_line, printable, spreadsheet_safe

TEXT = "année,coût €\n1960,2.5\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_recognised_with_or_without_a_mark(encoding, mark):
    text, found = decode((mark + TEXT).encode(encoding), "f.csv")
    assert text == TEXT
    assert encoding.startswith(found)


def test_what_is_not_unicode_is_windows_1252():
    assert decode(TEXT.encode("cp1252"), "f.csv") == (TEXT, "windows-1252")


def test_a_stated_encoding_is_used():
    assert decode("Łódź".encode("cp1250"), "f.csv", "cp1250") == ("Łódź", "cp1250")


def test_line_ends_are_normalised():
    assert decode(b"a\r\nb\rc\n\x1a", "f.csv")[0] == "a\nb\nc\n"


def test_an_empty_file_is_empty_text():
    assert decode(b"", "f.csv") == ("", "utf-8")


@pytest.mark.parametrize("junk", [bytes(range(256)), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"\0" * 64])
def test_binary_files_are_refused(junk):
    with pytest.raises(InputError, match=r"f\.csv.*not .*text"):
        decode(junk, "f.csv")


def test_a_wrong_encoding_names_the_line():
    with pytest.raises(InputError, match="line 2"):
        decode(b"a\n\xe9\n", "f.csv", "utf-8")


def test_an_unknown_encoding_is_refused():
    with pytest.raises(InputError, match="'klingon' is not a text encoding"):
        decode(b"a", "f.csv", "klingon")


@pytest.mark.parametrize("label", ["=1+1", "+x", "-1+2", "@SUM(A1)", "\tx", "\rx"])
def test_formulas_stay_text(label):
    assert spreadsheet_safe(label) == "'" + label


@pytest.mark.parametrize("label", ["-1", "+2.5", "-1e-3", "-.5", "S&P 500", "a=b", ""])
def test_numbers_and_names_are_left_alone(label):
    assert spreadsheet_safe(label) == label


def test_a_stream_keeps_its_lines_and_a_label_its_place():
    text = "a\tb\nc\x1b[2J\u202e\N{NO-BREAK SPACE}é"
    assert printable(text) == "a\tb\nc\\x1b[2J\\u202e\N{NO-BREAK SPACE}é"
    assert one_line(text) == "a b c\\x1b[2J\\u202e\N{NO-BREAK SPACE}é"
