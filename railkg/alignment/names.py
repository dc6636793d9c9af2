"""How alike two names of stations are, across accents, scripts, abbreviations and word order."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import mul

from rapidfuzz import fuzz

from railkg.stations.names import fold

_SAME_WORD = 80
_AKIN = 0.4


@lru_cache(2**16)
def spellings(name: str) -> tuple[tuple[str, ...], ...]:
    """The words of a name, and of each half of one that is given in two languages."""
    parts = [name, *re.split(r"\s+-\s+|\s*[/;]\s*", name)]
    return tuple(dict.fromkeys(words for part in parts if (words := tuple(fold(part).split()))))


@lru_cache(2**18)
def _word(one: str, other: str) -> float:
    """1 for the same word, and a little less for an abbreviation or another spelling."""
    if one == other:
        return 1
    short, long = (one, other) if len(one) <= len(other) else (other, one)
    if short.isdigit() or long.isdigit():
        return 0
    letters = iter(long)
    if long.startswith(short) or (
        short[0] == long[0] and len(short) <= 4 and all(letter in letters for letter in short)
    ):
        return 0.9
    ratio = fuzz.ratio(one, other)
    return ratio / 100 if ratio >= _SAME_WORD else 0


class Names:
    """Words count by how rare they are in a country, which is how it learns that "Gare" or "Hm." says little."""

    def __init__(self, names: Iterable[str]) -> None:
        counts = Counter(word for name in names for word in set(fold(name).split()))
        self._rarity = {word: (1 + math.log(count)) ** -1.5 for word, count in counts.items()}
        self._weighed: dict[tuple[str, ...], list[float]] = {}

    def _weights(self, words: tuple[str, ...]) -> list[float]:
        if words not in self._weighed:
            self._weighed[words] = [min(len(word), 5) * self._rarity.get(word, 1) for word in words]
        return self._weighed[words]

    def _covered(self, words: tuple[str, ...], fits: Iterable[float]) -> float:
        weights = self._weights(words)
        return sum(map(mul, weights, fits)) / sum(weights)

    def _words(self, one: tuple[str, ...], other: tuple[str, ...]) -> float:
        if (joined := fuzz.ratio("".join(one), "".join(other))) == 100:
            return 1
        fits = [[_word(a, b) for b in other] for a in one]
        low, high = sorted(
            (self._covered(one, map(max, fits)), self._covered(other, map(max, zip(*fits, strict=True))))
        )
        as_one_word = joined >= 85 and [*filter(str.isdigit, one)] == [*filter(str.isdigit, other)]
        return max(0.97 * (0.6 * low + 0.4 * high), (joined - 5) / 100 * as_one_word)

    def likeness(self, ones: Sequence[str], others: Sequence[str]) -> float | None:
        """From 0 to 1, for the best pair of names; None if a side has none."""
        pairs = [
            self._words(a, b) * (1 if not i and not j else 0.95)
            for one in ones
            for other in others
            for i, a in enumerate(spellings(one))
            for j, b in enumerate(spellings(other))
        ]
        return max(pairs, default=None)


def akin(one: str | None, other: str | None) -> bool:
    """Whether two names are alike at least in part, which is enough to confirm what a code says."""
    return (Names(()).likeness([one or ""], [other or ""]) or 0) >= _AKIN
