"""Text as it is compared."""

import unicodedata


def without_accents(text: str) -> str:
    """The plain letters. Ligatures and wide forms are spelt out too."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
