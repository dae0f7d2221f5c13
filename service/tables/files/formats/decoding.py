"""Turns text in any usual encoding into UTF-8."""

import codecs
import io
import re

from charset_normalizer import from_bytes

from service.schemas.problems import ProblemError
from service.tables.core.table import quote
from service.tables.files.findings import Findings, unreadable_file
from service.tables.files.formats.unpacking import PIECE_BYTES, SUPPORTED

# UTF-32's marks come first, since one of them begins with one of UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
CENTRAL_EUROPEAN = "cp1250"
JAPANESE = "cp932"
WESTERN = "cp1252"
FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
SAMPLE_BYTES = 2**16


def to_utf8(body: bytes, findings: Findings) -> bytes:
    """The text as UTF-8 with no mark."""
    encoding = findings.options.encoding or _marked_encoding(body)
    try:
        text = _transcode(body, encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise _wrong_encoding(encoding, error) from error
        encoding, text = _from_code_page(body, findings)
    _require_text(text)
    findings.detected["encoding"] = encoding or "utf-8"
    # The second is the end-of-file mark of DOS.
    return text.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")


def _marked_encoding(body: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if body.startswith(mark):
            return encoding
    # Digits and delimiters in UTF-16 have a zero in every other byte.
    head = body[:1000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if 4 * zeros.count(0) > len(head):
            return encoding
    return None


def _transcode(body: bytes, encoding: str) -> bytes:
    try:
        # Encoding a character refuses the codecs that are not for text, such as `zlib`.
        "a".encode(encoding)
    except (LookupError, UnicodeError) as error:
        raise ProblemError(
            "invalid_request", f"encoding: {encoding!r} is not known. Try utf-8, utf-16 or cp1252."
        ) from error
    if codecs.lookup(encoding).name in ("punycode", "idna"):
        raise UnicodeError("it is for domain names")
    decoder = codecs.getincrementaldecoder(encoding)()
    unchanged = codecs.lookup(encoding).name == "utf-8"
    result = io.BytesIO()
    for start in range(0, len(body), PIECE_BYTES):
        text = decoder.decode(body[start : start + PIECE_BYTES], start + PIECE_BYTES >= len(body))
        if not unchanged:
            result.write(text.encode())
    return body if unchanged else result.getvalue()


def _from_code_page(body: bytes, findings: Findings) -> tuple[str, bytes]:
    """No code page marks itself, so the guess is shown to the user with a word that it gave."""
    _require_text(body)
    pieces = (body[start : start + SAMPLE_BYTES] for start in range(0, len(body), SAMPLE_BYTES))
    words = list(dict.fromkeys(FOREIGN_WORD.findall(next(p for p in pieces if not p.isascii()))))
    _require_one_encoding(body, words)
    for encoding in (*_likely_code_pages(words), WESTERN, CENTRAL_EUROPEAN, JAPANESE, "latin-1"):
        try:
            text = _transcode(body, encoding)
        except UnicodeError:
            continue
        break
    findings.warn(
        "encoding_guessed",
        f"The file is not UTF-8, and was read as {encoding}, which gives "
        f"{quote(words[0].decode(encoding, 'replace'))}. If that is wrong, upload it with "
        "encoding set to its code page.",
    )
    return encoding, text


def _require_one_encoding(body: bytes, words: list[bytes]) -> None:
    """As a code page, UTF-8 with a stray byte would have every other accent garbled."""
    if 2 * sum(word.decode(errors="ignore").encode() == word for word in words) < len(words):
        return
    try:
        body.decode()
    except UnicodeDecodeError as error:
        raise unreadable_file(
            f"The file is UTF-8, but for the byte {body[error.start]:#x} in line "
            f"{_line(body, error.start)}. Type that character again, and save the file as UTF-8."
        ) from error


def _line(text: bytes, offset: int) -> int:
    return 1 + max(text.count(ending, 0, offset) for ending in (b"\n", b"\r"))


def _likely_code_pages(words: list[bytes]) -> list[str]:
    """Western text has an accent here and there; other alphabets have whole words of high bytes."""
    sample = b" ".join(words)
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xff]){3}", sample):
        return []
    return [match.encoding for match in from_bytes(sample, cp_isolation=OTHER_ALPHABETS)]


def _require_text(text: bytes) -> None:
    head = text[:SAMPLE_BYTES]
    if len(CONTROL.findall(head)) > len(head) / 50:
        raise unreadable_file(f"The file is not text, or its encoding is not known. {SUPPORTED}")
    if (zero := text.find(b"\0")) >= 0:
        raise unreadable_file(f"Line {_line(text, zero)} holds a zero byte: the file is damaged.")


def _wrong_encoding(encoding: str, error: UnicodeError) -> ProblemError:
    return unreadable_file(
        f"The file is not valid {encoding}: {getattr(error, 'reason', error)}. It may be cut "
        "short; if not, upload it with encoding set to the one that it was saved in."
    )
