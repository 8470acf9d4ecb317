"""Which encoding a CSV file has. A legacy code page leaves no mark, so the words must tell."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from hybridroute._files import detect_encoding
from hybridroute.errors import InputError

_WESTERN = "cp1252"
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman", "cp932", "gbk")
_BLOCK_BYTES = 1 << 20
_MOST_WORDS = 200
_WESTERN_SIGNS = "€£°§·ºª«»“”„‘’–—…´²³½×©®™\xa0"


def find_encoding(path: Path, names: bytes, tell: Callable[[str], None]) -> str:
    """The file's Unicode encoding; else the code page in which it best fits a map's UTF-8 names."""
    with path.open("rb") as file:
        start = file.read(4)
        file.seek(0)
        encoding = detect_encoding(start)
        if encoding != "utf-8-sig" or start.startswith(codecs.BOM_UTF8):
            return encoding
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block := file.read(_BLOCK_BYTES):
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            sample = error.object
        else:
            return encoding

    words = [word for word in dict.fromkeys(re.split(rb"[\x00-@|]", sample)) if not word.isascii()]
    readings = {page: _read(words[:_MOST_WORDS], page) for page in (_WESTERN, *_OTHERS)}
    if any(len(word) > 2 and "�" not in word for word in _read(words[:-1], "utf-8")):
        raise InputError("it mixes UTF-8 with another encoding. Save it again as CSV UTF-8.")
    known = {page: sum(word.encode() in names for word in read) for page, read in readings.items()}
    page = max(known, key=known.__getitem__)
    odd = [word for word in readings[page] if not _looks_western(word)]
    if odd and not known[page]:
        raise InputError(
            f"it is not Unicode text, and as Western European it would read {odd[0]!r}. Save it as "
            "CSV UTF-8, or name its code page with --encoding, such as cp1250."
        )
    example = "".join(readings[page][:1])
    tell(f"Reading {path} as {page}, which gives {example!r}. If that is wrong, use --encoding.")
    return page


def _read(words: list[bytes], page: str) -> list[str]:
    return [word.decode(page, errors="replace") for word in words]


def _looks_western(word: str) -> bool:
    """Whether a word has only letters and common signs, and no run of accented letters."""
    plain = all(sign.isascii() or sign.isalpha() or sign in _WESTERN_SIGNS for sign in word)
    return plain and not re.search(r"[À-ÿ]{3}|[£³²½§](?=[^\W\d])", word)
