"""Whether text that is not UTF-8 can be taken for Windows-1252.

chardet alone takes many lists of French or Spanish names for something else, so it is heard only where the
Windows-1252 reading is not spelt like a Western language.
"""

import re

import chardet

WESTERN = "cp1252"
_RIVALS = (
    *("cp1250", "iso8859_2", "cp1251", "koi8_r", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp850", "cp852", "mac_roman", "gb18030", "big5hkscs", "cp932", "euc_jis_2004", "cp949"),
)
_WORD = re.compile(rb"(?:[A-Za-z]|[\x80-\xff][@-~]?)+")  # the second byte of a Japanese or Chinese letter can be ASCII
_PUNCTUATION = re.compile("[\xa0\xad’´–—·…]|^[a-z]{0,2}[°ºª]|^[‘‚“„«¿¡©±€£§]|[‘“”»®™²³°]$")
_OUT_OF_PLACE = re.compile(
    "[ìù][a-z]|è[aeo]|^È[a-z]|ã[b-df-nprt-z]|õ(?!e)|[a-z][À-Þþ]"  # for ě, ů, č, ă, ő and ţ, in Windows-1250
    "|(?![äöüßéèàçÄÖÜ]+$)^[À-ÿ]{4}"  # another alphabet
    "|\ufffd"
)
_SYMBOL = re.compile(r"[^\0-\x7fÀ-ÖØ-öø-ÿŒœŠšŽžŸ]")
# Czech and Slovene have letters of both these sets, as Windows-1252 shows them. No Western language does.
_SLAVIC = (re.compile("[šžýŠŽ]"), re.compile("[èøÈØ]"))
_NEGLIGIBLE = 0.05


def foreign_words(text: bytes) -> set[bytes]:
    return {word for word in _WORD.findall(text) if not word.isascii()}


def _is_misspelt(word: str) -> bool:
    """A mere mix of accents is no sign, as one list can hold the names of many countries."""
    parts = _PUNCTUATION.split(word.lower())
    return bool(_OUT_OF_PLACE.search(word)) or any(len(part) > 1 and _SYMBOL.search(part) for part in parts)


def likeliest(text: bytes) -> str | None:
    return chardet.detect(text, include_encodings=[WESTERN, *_RIVALS], compat_names=False)["encoding"]


def rival(words: set[bytes]) -> tuple[str, bytes] | None:
    """A likelier encoding than Windows-1252, with a word that shows the difference."""
    western = {word: word.decode(WESTERN, "replace") for word in sorted(words)}
    misspelt = [word for word, text in western.items() if _is_misspelt(text)]
    slavic = min(sum(bool(letters.search(text)) for text in western.values()) for letters in _SLAVIC)
    if max(len(misspelt), slavic) <= _NEGLIGIBLE * len(words):
        return None
    if (guess := likeliest(b" ".join(western))) is None:
        return None
    telling = next((word for word in (*misspelt, *western) if word.decode(guess, "replace") != western[word]), None)
    return (guess, telling) if telling else None
