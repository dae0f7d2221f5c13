"""Takes a file out of gzip or zip, and tells its format from its bytes."""

import gzip
import io
import re
import zipfile
import zlib
from typing import IO, Literal

from service.runtime.settings import Settings
from service.tables.core.table import listing, quote
from service.tables.files.findings import Findings, check_unpacked, unreadable_file

PIECE_BYTES = 2**20
GZIP, ZIP, PARQUET, OLE = b"\x1f\x8b", b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"
OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"BZh9": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard",
    b"ARROW1": "an Arrow file",
    b"\x89HDF": "an HDF5 file",
    b"SQLite format 3": "an SQLite database",
}
# The files of other programs, each with how to export its table.
PROGRAMS = {
    rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01\0": ("Stata", "export delimited"),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": ("SAS", "proc export"),
    rb"\$FL[23]@": ("SPSS", "save translate"),
    rb"RD[AX][23]\n|X\n\0\0\0": ("R", "write.csv"),
    rb"MATLAB \d\.\d MAT-file": ("MATLAB", "writetable"),
    rb"\x80[\x04\x05]\x95": ("Python pickle", "to_csv"),
}
# What comes in a zip beside the data.
COMPANION = re.compile(
    r"read_?me|licen[cs]e|codebook|dictionary|metadata|\[des\]|(?:^|/)\.|\.(?:pdf|md|html?|docx?|rtf)$",
    re.IGNORECASE,
)
TABLE_NAME = re.compile(r"\.(?:[ct]sv|xlsx?|parquet|jsonl?)$", re.IGNORECASE)
SUPPORTED = "Send CSV, xlsx, xls, Parquet or JSON, as it is or in gzip or zip."
DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)

Container = Literal["xlsx", "xls", "parquet", "text"]


def unpack(body: bytes, settings: Settings, findings: Findings) -> tuple[Container, bytes]:
    """The kind of file, and its bytes without their compression."""
    try:
        if body.startswith(GZIP):
            findings.detected["compression"] = "gzip"
            body = _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(body)), settings)
        if body.startswith(ZIP) and not _is_workbook(body, settings):
            findings.detected["compression"] = "zip"
            body = _only_member(body, settings, findings)
        if body.startswith(ZIP) and _is_workbook(body, settings):
            return "xlsx", body
    except DAMAGE as error:
        raise unreadable_file(
            f"The file is compressed, and is damaged, cut short or locked: {str(error)[:200]}."
        ) from error
    for mark, name in (OTHER_FORMATS | {GZIP: "packed twice", ZIP: "packed twice"}).items():
        if body.startswith(mark):
            raise unreadable_file(f"The file is {name}. {SUPPORTED}")
    for start, (program, command) in PROGRAMS.items():
        if re.match(start, body):
            raise unreadable_file(
                f"The file is in the format of {program}. Save it as CSV, with `{command}`."
            )
    if body.startswith(OLE):
        return "xls", body
    return "parquet" if body.startswith(PARQUET) and b"\0" in body else "text", body


def _is_workbook(body: bytes, settings: Settings) -> bool:
    members = zipfile.ZipFile(io.BytesIO(body)).infolist()
    check_unpacked(sum(member.file_size for member in members), settings)
    return any(member.filename.startswith(("xl/", "xl\\")) for member in members)


def _only_member(body: bytes, settings: Settings, findings: Findings) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(body))
    names = [name for name in archive.namelist() if not name.endswith("/")]
    names = [name for name in names if not name.startswith("__MACOSX/")]
    if wanted := findings.options.member:
        tables = [name for name in names if wanted in (name, name.rpartition("/")[2])]
    else:
        tables = [name for name in names if not COMPANION.search(name)] or names
        tables = [name for name in tables if TABLE_NAME.search(name)] or tables
    if len(tables) != 1:
        raise unreadable_file(
            f"A zip must hold one table, and this holds {listing(names)}. "
            "Upload it with member set to the name of one."
        )
    if len(names) > 1 and not wanted:
        findings.warn(
            "members_passed_over",
            f"Of the zip's files, {quote(tables[0])} was read, and not "
            f"{listing(name for name in names if name != tables[0])}. Upload it with member set "
            "to read another.",
        )
    return _read_within_limit(archive.open(tables[0]), settings)


def _read_within_limit(stream: IO[bytes] | gzip.GzipFile, settings: Settings) -> bytes:
    unpacked = io.BytesIO()
    while piece := stream.read(PIECE_BYTES):
        check_unpacked(unpacked.tell() + len(piece), settings)
        unpacked.write(piece)
    return unpacked.getvalue()
