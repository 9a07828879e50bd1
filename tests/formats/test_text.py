"""Text reads the same in every encoding that editors, spreadsheets and loggers save."""

from pathlib import Path

import pytest

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.text import decode

FILE = Path("table.csv")
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
ROWS = "0.0\t1.5\t2.5\n"


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("word", ["", "°", "ä", "æøå", "ÅÄÖ", "m/s²", "±5°", "“Ærø”"])
def test_a_few_special_characters_survive_in_short_and_long_files(encoding, word):
    for text in (f"a = 1 # {word}", f"{word}\n{ROWS}", f"{ROWS * 30_000}# {word}\n"):
        assert decode(text.encode(encoding), FILE) == text


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("padding", ["\x1a", "\0" * 500], ids=["DOS end of file", "null bytes"])
def test_padding_at_the_end_is_dropped(encoding, padding):
    text = f"Dir (°)\n{ROWS}"
    assert decode((text + padding).encode(encoding), FILE) == text


@pytest.mark.parametrize(
    "content", [bytes(range(256)), bytes(100), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"]
)
def test_binary_files_are_refused(content):
    with pytest.raises(
        InputError, match="is a picture" if b"PNG" in content else "not a text file"
    ):
        decode(content, FILE)


def test_a_byte_order_mark_before_windows_1252_is_dropped():
    assert (
        decode("a = 1\n".encode("utf-8-sig") + "# 5°\n".encode("cp1252"), FILE) == "a = 1\n# 5°\n"
    )
