"""The forms in which one source may give another's codes."""

import polars as pl


def forms(records: pl.DataFrame) -> pl.DataFrame:
    """A row for each code of each record, whole and `cut`: two letters or digits at its start may name the country.

    The columns: iri, tag (id, taf, ref or uic), written, cut, form, and `loose`, which has no case, spaces or padding.
    """
    given = {
        "id": pl.concat_list(pl.when(pl.col("source") != "osm").then("id")),
        "taf": pl.col("taf"),
        **{tag: pl.col(tag).str.split(";") for tag in ("ref", "uic")},
    }
    written = pl.col("written")
    rows = (
        pl.concat(records.select("iri", tag=pl.lit(tag), written=codes) for tag, codes in given.items())
        .explode("written")
        .with_columns(written.str.strip_chars())
        .filter(written != "")
    )
    whole = rows.with_columns(cut=False, form=written)
    local = rows.filter(written.str.len_chars() > 2).with_columns(cut=True, form=written.str.slice(2))
    loose = pl.col("form").str.replace_all(" ", "", literal=True).str.strip_chars_start("0").str.to_uppercase()
    return pl.concat([whole, local]).with_columns(loose=loose)
