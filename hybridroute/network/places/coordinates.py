"""Reading a position in the ways that people type and paste one."""

import re
import unicodedata

_SIGNS = str.maketrans({"−": "-", "–": "-", "º": "°", "′": "'", "’": "'", "″": '"', "”": '"'})
_NUMBER = r"\d{1,12}(?:\.\d*)?|\.\d+"
_ANGLE = rf"""
    (?P<sign>[-+]?)
    (?: (?P<degrees>{_NUMBER}) (?P<exponent>E[-+]\d{{1,3}})?
        (?: \s*° (?:\s*(?P<minutes>{_NUMBER})\s*' (?:\s*(?P<seconds>{_NUMBER})\s*(?:"|''))? )? )?
      | (?P<odd>NAN|INF(?:INITY)?) )
"""
_PLAIN = re.compile(_ANGLE, re.VERBOSE)
_LETTER = re.compile(r"([NSEW])\s*(.+)|(.+?)\s*([NSEW])")
_WRAPPING = re.compile(r"@?[(\[]?\s*(.*?)\s*[)\]]?")
_DECIMAL_COMMAS = re.compile(r"([^,;]*\d,\d[^,;]*?)(?:\s*;\s*|,\s+|\s+)([^,;]*\d,\d[^,;]*)")
_OTHER_LETTER = re.compile(r"[B-DGHJ-MO-RUVXZb-dghj-mo-ruvxz]")  # no position has these
_LONGEST = 100


def parse_coordinates(text: str) -> tuple[float, float] | None:
    """The (lat, lon) that a text spells, or None if it spells none. Ranges are not checked.

    It reads "47.1,9.5", "(47.1 9.5)", "47,1; 9,5", "9.5E 47.1N" and "47°06'00"N 9°30'00"E".
    """
    if _OTHER_LETTER.search(text):
        return None
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_SIGNS)).upper().split())
    if len(text) > _LONGEST or not (inside := _WRAPPING.fullmatch(text)):
        return None
    text = inside[1]
    if _DECIMAL_COMMAS.fullmatch(text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    for gap in re.finditer(r"\s*[,;/]\s*|\s|(?<=[NSEW])(?=\d)", text):
        first, second = _angle(text[: gap.start()]), _angle(text[gap.end() :])
        if first is None or second is None:
            continue
        axes = first[1] + second[1]
        if axes == "xy":
            return second[0], first[0]
        # Two bare whole numbers with no comma are likelier a house number than a position.
        if axes == "yx" or (not axes and re.search(r"[.,;°]|NAN|INF", text)):
            return first[0], second[0]
    return None


def _angle(text: str) -> tuple[float, str] | None:
    """The degrees in a text, and the axis that its compass letter gives: "x", "y" or none."""
    letter = ""
    if not (parts := _PLAIN.fullmatch(text)) and (lettered := _LETTER.fullmatch(text)):
        letter = lettered[1] or lettered[4]
        parts = _PLAIN.fullmatch(lettered[2] or lettered[3])
    if not parts or (letter and parts["sign"]):
        return None
    minutes, seconds = float(parts["minutes"] or 0), float(parts["seconds"] or 0)
    if max(minutes, seconds) >= 60:
        return None
    degrees = float(parts["odd"] or parts["degrees"] + (parts["exponent"] or ""))
    degrees += minutes / 60 + seconds / 3600
    negative = parts["sign"] == "-" or letter in ("S", "W")
    return -degrees if negative else degrees, letter and ("y" if letter in "NS" else "x")
