"""Converts the bytes of a text file to UTF-8 with Unix line endings."""

import codecs
import re

_CONTROLS = re.compile(rb"[\x01-\x08\x0e-\x19]")  # Binary data soon has one of these, and text has none.
_JUDGED_BYTES = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_start(start: bytes) -> str:
    """Decode the start of a file, just well enough to recognise its format."""
    return start.decode(_wide_encoding(start) or "utf-8-sig", errors="replace")


def as_utf8(source: str, content: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """Return a file's text in UTF-8, and any notes on its encoding.

    The text stays in bytes, since one wide character would double the size of a string.
    """
    encoding, notes = encoding or _wide_encoding(content), []
    if encoding or not content.isascii():
        try:
            content = content.decode(encoding or "utf-8").replace("\ufeff", "").encode()
        except (UnicodeError, LookupError) as error:
            if encoding is not None:
                raise ValueError(f"{source} cannot be read as {encoding}: {error}. Name its --encoding.") from error
            # Digits are the same in every legacy code page, so only names and text can come out wrong.
            notes = ["The file is not UTF-8, so it was read as Windows-1252. If names look wrong, pass --encoding."]
            content = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace").encode()
    content = content.rstrip(b"\x1a\0")
    if b"\0" in content:
        line = 1 + content.count(b"\n", 0, content.index(0))
        if _CONTROLS.search(content, 0, _JUDGED_BYTES):
            raise ValueError(
                f"{source} is not a text, workbook, ARFF, NPY, NPZ, MAT, Parquet, h5ad or FCS file. "
                "If it is text, name its --encoding."
            )
        raise ValueError(
            f"{source} has a NUL byte in line {line}, as an interrupted write or copy can leave. "
            "Remove it, and check that no data is lost there."
        )
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content, notes


def _wide_encoding(content: bytes) -> str | None:
    head = content[:400]
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if head.startswith(mark)), None)
    if marked is None and 4 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked
