"""Whether text that is not UTF-8 can be taken for Windows-1252.

chardet alone takes many lists of French or Spanish names for something else, so it is heard only where the
Windows-1252 reading is not spelt like a Western language.
"""

import re
from collections import Counter

import chardet

WESTERN = "cp1252"
_RIVALS = (
    *("cp1250", "iso8859_2", "cp1251", "koi8_r", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp850", "cp852", "mac_roman", "gb18030", "big5hkscs", "cp932", "euc_jis_2004", "cp949"),
)
# French, Iberian, Italian, German with its loans, Dutch, Scandinavian, Finnish and Estonian, Icelandic and Faroese
_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "áàâãçéèêíïñóòôõúü", "àèéìíîòóùú", "äöüßé", "áäéèëïóöü"),
    *("åäæöøéèóòôü", "åäõöüšž", "áæðéíóöøúýþ"),
)
_WORD = re.compile(rb"(?:[A-Za-z]|[\x80-\xff][@-~]?)+")  # the second byte of a Japanese or Chinese letter can be ASCII
_PUNCTUATION = re.compile("[\xa0\xad’´–—·…]|^[a-z]{0,2}[°ºª]|^[‘‚“„«¿¡©±€£§]|[‘“”»®™²³°]$")
# Western letters where no Western language puts them. They stand for ě, ů, č, ă, ţ and ő in Windows-1250.
_OUT_OF_PLACE = re.compile("[À-ÿ]{4}|[a-z][À-Þþ]|\ufffd|[ìù][a-z]|è[aeo]|^È[a-z]|ã[b-df-nprt-z]|õ(?!e)")
_MANY = 8


def foreign_words(text: bytes) -> set[bytes]:
    return {word for word in _WORD.findall(text) if not word.isascii()}


def _is_misspelt(word: str) -> bool:
    for part in _PUNCTUATION.split(word.lower()):
        letters = {letter for letter in part if not letter.isascii()}
        if len(part) > 1 and not any(letters <= set(alphabet) for alphabet in _ALPHABETS):
            return True
    return bool(_OUT_OF_PLACE.search(word))


def _one_language(words: list[str]) -> float:
    """The share of the accented letters that the best alphabet has."""
    letters = Counter(letter for word in words for letter in word.lower() if letter.isalpha() and not letter.isascii())
    return max(sum(letters[letter] for letter in alphabet) for alphabet in _ALPHABETS) / max(letters.total(), 1)


def likeliest(text: bytes) -> str | None:
    return chardet.detect(text, include_encodings=[WESTERN, *_RIVALS], compat_names=False)["encoding"]


def rival(words: set[bytes]) -> tuple[str, bytes] | None:
    """A likelier encoding than Windows-1252, with a word that shows the difference."""
    western = {word: word.decode(WESTERN, "replace") for word in sorted(words)}
    misspelt = [word for word, text in western.items() if _is_misspelt(text)]
    mixed = len(words) >= _MANY and _one_language(list(western.values())) < 0.9
    mixed |= all(re.search(letters, b"".join(words).decode(WESTERN, "replace")) for letters in ("[šžýŠŽ]", "[èøÈØ]"))
    if len(misspelt) * 20 <= len(words) and not mixed:
        return None
    if (guess := likeliest(b" ".join(western))) is None:
        return None
    telling = next((word for word in (*misspelt, *western) if word.decode(guess, "replace") != western[word]), None)
    return (guess, telling) if telling else None
