"""Feeds may list one train as several trips, say one for each place that tickets are sold to."""

import polars as pl


def of(trains: pl.DataFrame, calls: pl.DataFrame) -> pl.Series:
    """For each train, the first of its *working*: those of one dataset and number that make a hop at the same time.

    The number alone is not enough, as some feeds give a line's name for it.
    """
    variants = trains.filter(train=pl.col("variant")).select("train", "dataset", "number")
    variants = variants.filter(pl.len().over("dataset", "number") > 1)
    hops = calls.join(variants, on="train", maintain_order="left").with_columns(to=pl.col("stop").shift(-1))
    hop = ("dataset", "number", "stop", "to", "departure")
    hops = hops.filter(train=pl.col("train").shift(-1)).filter(pl.len().over(hop) > 1)
    hops = hops.select("train", hop=pl.int_range(pl.len()).min().over(hop), working="train")
    while True:
        joined = hops.with_columns(pl.col("working").min().over("hop")).with_columns(
            pl.col("working").min().over("train")
        )
        if joined.equals(hops):
            first = hops.unique("train")
            return trains["variant"].replace(first["train"], first["working"]).alias("working")
        hops = joined
