"""Recognising unsupported formats by their first bytes, so that the error names the format, not the encoding."""

import posixpath
import re

from cijie.errors import InputError
from cijie.files.decoding import decode_bytes, marked_encoding
from cijie.files.encodings import LINE_ENCODINGS, choose_encoding

_EXPORT, _UNPACK = "save it as Parquet, CSV or JSON Lines", "unpack it, or use zip, tar, gzip, bz2, xz or zstd"
_BY_MAGIC = {
    "a zip archive, a workbook, Parquet or Arrow that was compressed again: decompress it": (
        rb"PK\x03\x04|PAR1\x15|ARROW1\0|\xff{4}|\xd0\xcf\x11\xe0"
    ),
    "compressed twice: decompress it once": rb"\x1f\x8b\x08|BZh[1-9]1AY&SY|\x28\xb5\x2f\xfd|\xfd7zXZ\0",
    f"a 7z or rar archive: {_UNPACK}": rb"7z\xbc\xaf|Rar!\x1a",
    f"compressed with Snappy: {_UNPACK}": rb"\xff\x06\0\0sNaPpY|\x82SNAPPY",
    f"compressed with lzip, lzma or lzop: {_UNPACK}": rb"LZIP[\0\x01]|\x5d\0\0.\0|\x89LZO",
    f"compressed with Unix compress, or with lz4's legacy format: {_UNPACK}": rb"\x1f\x9d|\x02!L\x18",
    "an ORC file, which can only be a corpus, and only if it is not compressed again": rb"ORC.{0,40}[\0-\x08]",
    f"an Avro file: {_EXPORT}": rb"Obj\x01",
    f"a Hadoop SequenceFile: {_EXPORT}": rb"SEQ[\x04-\x06]",
    f"an SQLite or DuckDB database: {_EXPORT}": rb"SQLite format 3\0|.{8}DUCK.\0",
    f"a Python pickle: {_EXPORT}": rb"\x80[\x02\x03][\]}(cX]|\x80[\x04\x05][\x95\]}]",
    f"a NumPy or HDF5 file: {_EXPORT}": rb"\x93NUMPY|\x89HDF\r",
    f"a data file of R, SPSS, Stata or Feather 1: {_EXPORT}": rb"RD[XA][23]\n|X\n\0\0\0|\$FL[23]@|<stata_dta>|FEA1\0",
    "a PDF or RTF file: extract its text first": rb"%PDF-|\{\\rtf",
    "an e-book: extract its text first": rb".{60}BOOKMOBI|ITSF\x03",
    "a Sogou cell dictionary: export its words as text": rb"\x40\x15\0\0",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|II\*\0|MM\0\*",
    "sound or video": rb"ID3[\x02-\x04]|RIFF.{4}(?:WAVE|AVI )|\0\0..ftyp|OggS\0|fLaC\0|\x1a\x45\xdf\xa3",
    "a program": rb"\x7fELF|MZ\x90\0",
    "only a pointer of Git LFS: fetch the file with `git lfs pull`": rb"version https://git-lfs",
}
_BY_SUFFIX = {
    ".br": f"compressed with Brotli: {_UNPACK}",
    **dict.fromkeys((".snappy", ".lz4", ".deflate", ".zz"), f"compressed in one of Hadoop's ways: {_UNPACK}"),
    **dict.fromkeys((".bson", ".msgpack", ".tfrecord", ".dbf", ".mdb", ".sas7bdat"), f"a {{}} file: {_EXPORT}"),
}
_MAGICS = re.compile(b"|".join(b"(%b)" % magic for magic in _BY_MAGIC.values()), re.DOTALL)
_CONTROLS = bytes([0, *range(0x02, 0x09), *range(0x0E, 0x1A)])
_INVALID = re.compile("[\udc80-\udcff]")
_SAMPLE_BYTES = 1 << 12
_ORDERS, _SPACES = ("le", "be"), str.maketrans("", "", "\t\r\n\u3000\xa0")


def text_encoding(head: bytes, name: str, given: str | None) -> str:
    """As `choose_encoding`, but a file that is not text raises an error that says what it is."""
    if (found := _MAGICS.match(head)) and found.lastindex:
        raise InputError(f"{name} is {list(_BY_MAGIC)[found.lastindex - 1]}")
    try:
        encoding = choose_encoding(head, name, given)
    except InputError:
        _refuse_binary(head, name, None)
        raise
    if encoding in LINE_ENCODINGS and not given and not marked_encoding(head):
        _refuse_binary(head, name, encoding)
    return encoding


def _refuse_binary(head: bytes, name: str, encoding: str | None) -> None:
    """Raise InputError for binary data. Unlike slightly damaged text, it has control characters too."""
    suffix, sample = posixpath.splitext(name)[1].lower(), head[:_SAMPLE_BYTES]
    if suffix in _BY_SUFFIX and (not encoding or _INVALID.search(decode_bytes(sample, encoding)[:-3])):
        raise InputError(f"{name} is {_BY_SUFFIX[suffix].format(suffix)}")
    is_noise = len(sample) - len(sample.translate(None, _CONTROLS)) > len(sample) / 50 and _INVALID.search(
        decode_bytes(sample, encoding or "utf-8")[:-3]
    )
    as_utf16 = (decode_bytes(sample, f"utf-16-{order}")[:-1].translate(_SPACES) for order in _ORDERS)
    if is_noise and not any(map(str.isprintable, as_utf16)):
        raise InputError(f"{name} is binary data, not text, in a format that cijie does not read: {_EXPORT}")
