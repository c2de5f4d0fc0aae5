"""Reads a user's file as text, however their editor or spreadsheet saved it."""

import codecs
from contextlib import suppress
from pathlib import Path

from commission.errors import InputError
from commission.importers.code_page import foreign_word

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = "cp1252"
_REMEDY = 'Save the file as UTF-8 (in Excel, as "CSV UTF-8").'


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain line feeds."""
    data = read_bytes(path, max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes:,} bytes for such a file.")
    return decode(data, str(path))


def read_bytes(path: Path, at_most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(at_most)
    except OSError as error:
        raise unreadable(path, error) from error


def unreadable(path: Path, error: OSError) -> InputError:
    cause = "it is a folder" if path.is_dir() else error.strerror or str(error)
    return InputError(f"{path}: cannot be read ({cause}). Check the path.")


def decode(data: bytes, source: str) -> str:
    encoding = guess_encoding(data)
    text = _with_line_feeds(data.decode(encoding, "replace"))
    if "\0" in text:
        raise InputError(f"{source}: this is not a text file. Save it as UTF-8 text.")
    if encoding == _WESTERN and (word := foreign_word(text)):
        if _is_utf_8(word[0].encode(_WESTERN, "replace")):
            _require_valid(data, "utf-8", source)
        line = text.count("\n", 0, word.start()) + 1
        raise InputError(
            f'{source}: line {line}: "{word[0][:40]}" seems to be in another encoding than UTF-8 '
            f"or Windows-1252. {_REMEDY}"
        )
    _require_valid(data, encoding, source)
    return text


def encode_like(old: bytes, text: str) -> bytes:
    """With the old file's line ends, and in UTF-8 unless that was read as Windows-1252.

    A few words of other code pages pass for Western, and keep their meaning only in the same bytes.
    """
    written = text.replace("\n", "\r\n") if b"\r" in old else text
    if guess_encoding(old) == _WESTERN:
        with suppress(UnicodeEncodeError, InputError):
            if decode(data := written.encode(_WESTERN), "") == text:
                return data
    return written.encode()


def guess_encoding(data: bytes) -> str:
    """By byte-order mark, else by the zero bytes of UTF-16, else UTF-8, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8" if _is_utf_8(data) else _WESTERN


def _is_utf_8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _require_valid(data: bytes, encoding: str, source: str) -> None:
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        before = _with_line_feeds(error.object[: error.start].decode(encoding, "replace"))
        line = before.count("\n") + 1
        raise InputError(
            f"{source}: line {line}: a character is damaged, or in another encoding than the rest. "
            f"Type it again. {_REMEDY}"
        ) from error


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
