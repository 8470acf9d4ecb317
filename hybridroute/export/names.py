"""Names from map data and users' files, made fit to show."""

import re

# Control codes, halves of surrogate pairs, overrides of the writing direction, non-characters.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a space for each character that would steer a terminal or break XML."""
    return _UNPRINTABLE.sub(" ", text)
