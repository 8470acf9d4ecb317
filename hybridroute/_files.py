"""Reading the files that users type, and writing files whole or not at all."""

import codecs
import csv
import difflib
import json
import logging
import os
import re
import secrets
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hybridroute.errors import InputError

StrPath = str | os.PathLike[str]

MAX_TOML_BYTES = 1_000_000
CSV_DELIMITERS = ",;\t|"
_LONGEST_WORD = 100

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# What a word with letters beyond ASCII looks like in each code page. The first that suits is taken.
_LATIN = "(?!.*[À-ž]{{3}})[A-Za-z{}€£¥°§·ºª«»“”„‘’–—…´²×©®™\xa0]+"
_CODE_PAGES = {
    "cp1252": _LATIN.format("À-ÿŠšŽžŒœ") + "|[a-z]*³",
    "cp1250": _LATIN.format("À-ž"),
    "cp1251": "[Ё-ґ€°№«»–—]+",
    "cp932": "[A-Za-z、-ヿ一-鿿！-～]+",
    "gbk": "[A-Za-z、-〕一-鿿！-～￥]+",
}
_CURRENCIES = ("Kč", "zł", "руб", "грн", "лв", "円", "元")
_DECIMAL_COMMA = re.compile(r"""[^#"']*=[^#"']*?(?<![\d.])(\d+),(\d+)(?![\d.])""")


def detect_encoding(start: bytes) -> str:
    """The Unicode encoding that a file's first bytes show; UTF-8 if they show none."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if start[:1] == b"\0" else "utf-8-sig"


def read_bytes(path: StrPath, what: str, *, max_bytes: int) -> bytes:
    """The content of a file that messages call `what`, such as "vehicle file"."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read the {what} {path}: {error.strerror}.") from error
    if len(content) > max_bytes:
        raise InputError(f"The {what} {path} is larger than the limit of {max_bytes / 1e6:g} MB.")
    return content


def read_text(path: StrPath, what: str, *, max_bytes: int, code_pages: bool = False) -> str:
    """The text of a file in any Unicode encoding, with every line end as a newline.

    With `code_pages`, it may also be in one of Windows' code pages.
    """
    content = read_bytes(path, what, max_bytes=max_bytes)
    try:
        text = content.decode(detect_encoding(content))
    except UnicodeDecodeError as error:
        is_partly_utf8 = re.search("[a-z][À-ž]|[À-ž][a-z]", content.decode(errors="replace"))
        if not code_pages or is_partly_utf8 or b"\0" in content:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"Line {line} of the {what} {path} is not Unicode text. Save the file as UTF-8."
            ) from error
        text = _from_code_page(content.removeprefix(codecs.BOM_UTF8), path)
    if not text.strip():
        raise InputError(f"The {what} {path} is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(content: bytes, path: StrPath) -> str:
    """A code page leaves no mark, so take the one that gives the likeliest words, and say so."""

    def likelihood(page: str) -> tuple[int, int]:
        words = re.findall(r"[^\0-@\[-`{-\x7f]+", content.decode(page, errors="replace"))
        foreign = [word for word in words if not word.isascii()]
        odd = sum(not re.fullmatch(_CODE_PAGES[page], word) for word in foreign)
        return -odd, sum(word in _CURRENCIES for word in foreign)

    page = max(_CODE_PAGES, key=likelihood)
    text = content.decode(page, errors="replace")
    if shown := re.search(r"^[^#\n]*?(\w*[^\0-\x7f]\w*)", text, re.MULTILINE):
        logging.getLogger("hybridroute").warning(
            "Reading %s as %s, which gives %r. If that is wrong, save it as UTF-8.",
            *(path, page, shown[1]),
        )
    return text


def read_toml(path: StrPath, what: str) -> dict[str, Any]:
    """The table in a TOML file."""
    text = read_text(path, what, max_bytes=MAX_TOML_BYTES, code_pages=True)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        for number, line in enumerate(text.split("\n"), start=1):
            if f"line {number}," in str(error) and (found := _DECIMAL_COMMA.match(line)):
                whole, part = found.groups()
                thousands = f", or {whole}{part} for thousands" if len(part) == 3 else ""
                raise InputError(
                    f"Line {number} of the {what} {path} has a comma in the number {whole},{part}. "
                    f"Write {whole}.{part}, with a decimal point{thousands}."
                ) from error
        raise InputError(f"The {what} {path} is not valid TOML: {error}.") from error
    except RecursionError as error:
        raise InputError(f"The {what} {path} is nested too deeply.") from error


def read_json(path: StrPath, what: str, *, max_bytes: int) -> Any:
    """The value in a JSON file. A repeated key is refused, as one of its values would be lost."""
    text = read_text(path, what, max_bytes=max_bytes)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise InputError(f"The {what} {path} is not valid JSON: {error}.") from error
    except RecursionError as error:
        raise InputError(f"The {what} {path} is nested too deeply.") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {key!r:.80} is given twice in one object")
    return table


def split_row(line: str, delimiter: str) -> list[str]:
    """The cells in one line of a CSV file."""
    return next(csv.reader([line.rstrip("\n")], delimiter=delimiter, skipinitialspace=True), [])


def nearest_word(typed: str, known: Iterable[str]) -> str | None:
    """The key or name that a misspelt one was probably meant to be."""
    close = difflib.get_close_matches(typed.strip().lower()[:_LONGEST_WORD], known, n=1)
    return close[0] if close else None


def cache_root() -> Path:
    """The folder that downloads are kept in. It may not exist yet."""
    from platformdirs import user_cache_dir

    return Path(os.environ.get("HYBRIDROUTE_CACHE") or user_cache_dir("hybridroute")).expanduser()


def check_writable(path: StrPath) -> None:
    """Refuse an output path before the work that would fill it is done."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"Cannot write {path}: the folder {target.parent} is read-only.")


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block ends well."""
    check_writable(path)
    target = Path(path)
    scratch = target.with_name(f".{target.stem}.{secrets.token_hex(4)}{target.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: StrPath, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
