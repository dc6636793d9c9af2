"""ERA's sections, with the lengths, speeds and gauges to route by."""

import polars as pl

from railkg.graph import geo
from railkg.graph.groups import Groups, joined
from railkg.stations.register import Register

_USUAL_KMH = 100
_FEW = 5
ANY_GAUGE = -1
LONGEST_GAP_M = 30_000


def sections_of(register: Register) -> pl.DataFrame:
    """The register's sections in its order, with `metres` and `kmh` to route by, and a bit for each of their `gauges`.

    A missing length is the straight line's. A missing speed is the median of the country's sections with the same
    gauges and supplies: Spain gives none for most of its high-speed lines.
    """
    gauge = pl.col("gauge").explode().drop_nulls().unique().sort()
    tracks = register.tracks.group_by(iri="owner").agg(
        pl.col("speed").filter(pl.col("speed") > 0).max(),
        gauges=(2 ** (gauge.cast(pl.Int64, strict=False) // 10).clip(0, 30).fill_null(0)).unique().sum(),
        gauge_unknown=pl.col("gauge").is_null().any(),
        supplies=pl.col("supply").explode().drop_nulls().unique().sort().str.join(),
    )
    rows = register.sections.join(tracks, on="iri", how="left", maintain_order="left")
    start, end = (
        rows.select(uopid=side).join(register.points, on="uopid", how="left", maintain_order="left")
        for side in ("start", "end")
    )
    straight = pl.Series(geo.distance_m(start["lon"], start["lat"], end["lon"], end["lat"]), nan_to_null=True)
    speed = pl.col("speed")
    usual = [
        pl.when(speed.count().over(alike) >= _FEW).then(speed.median().over(alike))
        for alike in (("country", "gauges", "supplies"), ("country", "gauges"))
    ]
    return rows.with_columns(
        metres=pl.coalesce(pl.when(pl.col("length_m") > 0).then("length_m"), straight.round(), 0.0),
        kmh=pl.coalesce(speed, *usual, _USUAL_KMH).cast(pl.Float64),
        gauges=pl.when(~pl.col("gauge_unknown")).then("gauges").fill_null(ANY_GAUGE).cast(pl.Int64),
    ).select("iri", "start", "end", "line", "speed", "metres", "kmh", "gauges", gap=False)


def gaps_of(register: Register, sections: pl.DataFrame) -> pl.DataFrame:
    """Sections that the register seems to have left out, as further rows for `sections`.

    Two points follow one another by a line's kilometres, their positions agree with that, and the line's sections do
    not join them. Such a gap has the gauges and the speed of the line's sections beside it.
    """
    posts = register.kilometres.join(register.points["iri", "uopid", "lon", "lat", "country"], on="iri")
    posts = posts.drop_nulls("line").sort("country", "line", "km", "uopid")
    pairs = posts.with_columns(pl.all().shift(-1).name.prefix("next_")).filter(line=pl.col("next_line"))
    straight = pl.Series(geo.distance_m(*pairs["lon", "lat", "next_lon", "next_lat"].get_columns()), nan_to_null=True)
    metres = ((pl.col("next_km") - pl.col("km")) * 1000).round()
    fits = (metres - straight).abs() <= 0.5 * metres + 500
    pairs = pairs.filter(metres.is_between(1, LONGEST_GAP_M), fits).select(
        "line", start="uopid", end="next_uopid", metres=metres
    )
    groups: Groups[tuple[str, str]] = Groups()
    for line, start, end in sections.join(pairs, on="line", how="semi")["line", "start", "end"].iter_rows():
        groups.join((line, start), (line, end))
    apart = [groups.find((line, start)) != groups.find((line, end)) for line, start, end, _ in pairs.iter_rows()]
    beside = pl.concat(sections.select("line", "kmh", "gauges", point=side) for side in ("start", "end"))
    direct = pl.concat([sections["start", "end"], sections.select(start="end", end="start")])
    pairs = pairs.filter(pl.Series(apart, dtype=pl.Boolean)).join(direct, on=["start", "end"], how="anti")
    pairs = pairs.with_columns(point=pl.concat_list("start", "end")).explode("point").join(beside, on=["line", "point"])
    gaps = pairs.group_by("start", "end", "line", "metres").agg(pl.col("kmh").max(), pl.col("gauges").bitwise_or())
    gaps = gaps.sort("start", "end", "line").with_columns(gap=True)
    return pl.concat([sections.clear(), gaps], how="diagonal")


def parts(sections: pl.DataFrame) -> pl.DataFrame:
    """For each `uopid`, the one that stands for its connected `part` of the network."""
    uopids = pl.concat([sections["start"], sections["end"]]).unique().sort()
    return pl.DataFrame({"uopid": uopids, "part": uopids.gather(joined(uopids, sections["start"], sections["end"]))})
