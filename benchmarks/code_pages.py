"""How often a list of station names in a legacy code page is misread, by railkg and by chardet alone."""

import json
import random

from common import real_data

from railkg.sources import code_pages

COUNTRIES = {"cp1252": ("AT", "BE", "DE", "DK", "ES", "FI"), "cp1250": ("CZ", "RO", "SI")}
SIZES = (1, 4, 20, 200)
LISTS = 100
_CEDILLAS = str.maketrans("șțȘȚ", "şţŞŢ")  # as Romanian was written in Windows-1250


def accented_names(country: str, encoding: str) -> list[str]:
    features = json.loads((real_data() / f"osm/stations/{country}.geojson").read_bytes())["features"]
    names = {feature["properties"].get("name", "").translate(_CEDILLAS) for feature in features}
    return sorted(
        name for name in names if not name.isascii() and name.encode(encoding, "ignore").decode(encoding) == name
    )


def main() -> None:
    rng = random.Random(1)
    print("| Code page | Accented names | Refused | Misread | Misread by chardet alone |\n|---|---|---|---|---|")
    for encoding, countries in COUNTRIES.items():
        pools = [accented_names(country, encoding) for country in countries]
        for size in SIZES:
            texts = ["\n".join(rng.choices(pool, k=size)) for pool in pools for _ in range(LISTS)]
            refused = misread = by_chardet = 0
            for text in texts:
                content = text.encode(encoding)
                rival = code_pages.rival(code_pages.foreign_words(content))
                refused += bool(rival)
                misread += not rival and content.decode(code_pages.WESTERN, "replace") != text
                by_chardet += content.decode(code_pages.likeliest(content) or code_pages.WESTERN, "replace") != text
            shares = " | ".join(f"{count / len(texts):.1%}" for count in (refused, misread, by_chardet))
            print(f"| {encoding} | {size} | {shares} |")


if __name__ == "__main__":
    main()
