"""Changes between trains: at a stop, on foot to another, and by a feed's own rules."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railkg.graph import geo
from railkg.graph.tables import Arrays, Tables
from railkg.timetable.planner.network import integers

WALK_RADIUS_M = 600
WALK_SPEED = 1.0
"""Metres a second in a straight line, which allows for the way being longer."""
FASTEST_KMH = 450
_ROUNDING_S = 120

# What a change's seconds are: a least time beside the user's, the feed's minimum, a guaranteed connection, or no way.
USUAL, MINIMUM, TIMED, FORBIDDEN = range(4)
_SIDES = {"from": "alight", "to": "board"}


@dataclass(frozen=True)
class Transfers(Arrays):
    node_stop: np.ndarray
    links: np.ndarray
    """Rows of from, to, seconds and kind, between stops. Each stop has one to itself."""
    exceptions: np.ndarray
    """The same between nodes. They overrule the links."""
    through: np.ndarray
    """Rows of a train, one that it may become, and 1 if passengers may stay seated or 0 if they may not."""
    train_block: np.ndarray
    hops: np.ndarray
    """Rows of from, to, and the least seconds between two stops, by train or on foot."""


@dataclass(frozen=True)
class Ties(Tables):
    """All that changes depend on, but for where the stops lie."""

    nodes: pl.DataFrame
    rules: pl.DataFrame
    through: pl.DataFrame
    blocks: pl.DataFrame
    least: pl.DataFrame
    """The least `seconds` in a train to a `stop` from the `other` before it."""
    usual: pl.DataFrame
    """The median, of both directions."""


def ties(nodes: pl.DataFrame, rules: pl.DataFrame, trains: pl.DataFrame, calls: pl.DataFrame) -> Ties:
    seconds = pl.col("arrival") - pl.col("departure").shift()
    hops = calls.select("train", other=pl.col("stop").shift(), stop="stop", seconds=seconds)
    hops = hops.filter(pl.col("train") == pl.col("train").shift()).drop("train")
    through = rules.filter(pl.col("type") >= 4).select("from_train", "to_train", seated=pl.col("type") == 4)
    ends = calls.group_by("train").agg(first=pl.col("stop").first(), last=pl.col("stop").last())
    seated = through.join(ends, left_on="from_train", right_on="train").join(ends, left_on="to_train", right_on="train")
    rides = pl.concat([hops, seated.select(other="last", stop="first_right", seconds=0)], how="vertical_relaxed")
    pairs = hops.with_columns(other=pl.min_horizontal("other", "stop"), stop=pl.max_horizontal("other", "stop"))
    usual = pairs.group_by("other", "stop").median().sort("other", "stop")
    block = pl.when(pl.col("block").is_not_null()).then(pl.struct("dataset", "block").rank("dense").cast(pl.Int32))
    return Ties(
        nodes,
        rules.filter(pl.col("type") < 4).drop_nulls(["from_stop", "to_stop"]),
        through.drop_nulls(),
        trains.select(block=block.otherwise(-1)),
        rides.group_by("other", "stop").min().sort("other", "stop"),
        pl.concat([usual, usual.with_columns(stop="other", other="stop")]).unique(maintain_order=True),
    )


def misplaced(stops: pl.DataFrame, hops: pl.DataFrame) -> pl.Series:
    """Whether each stop's position is wrong: trains would have to fly to reach most of its neighbours in time."""
    lon, lat, one, other = (column.to_numpy() for column in (stops["lon"], stops["lat"], hops["stop"], hops["other"]))
    metres = pl.Series(geo.distance_m(lon[one], lat[one], lon[other], lat[other]), nan_to_null=True)
    hops = hops.with_columns(impossible=3.6 * metres / (hops["seconds"] + _ROUNDING_S) > FASTEST_KMH)
    wrong = hops.group_by("stop").agg(pl.col("impossible").mean()).filter(pl.col("impossible") > 0.5)
    return stops["stop"].is_in(wrong["stop"].implode())


def with_nodes(calls: pl.DataFrame, rules: pl.DataFrame, stop_count: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Give each call its `alight_node` and `board_node`, and return the nodes too.

    `calls` has stop, platform, route and train, and `rules` has each of these for `from_` and for `to_`.
    """
    key = ["stop", "platform", "route", "train"]
    nodes = pl.DataFrame({"stop": range(stop_count)}, {"stop": pl.Int32})
    nodes = pl.concat([calls.select(key).clear(), nodes], how="diagonal")
    for side, action in _SIDES.items():
        singled = calls.select(key)
        for name in key[1:]:
            named = rules.select(stop=f"{side}_stop", **{name: f"{side}_{name}"}, named=True).unique()
            singled = singled.join(named, on=["stop", name], how="left", maintain_order="left")
            singled = singled.with_columns(pl.when("named").then(name).alias(name)).drop("named")
        nodes = pl.concat([nodes, singled]).unique(maintain_order=True)
        found = singled.join(nodes.with_row_index("node"), on=key, nulls_equal=True, maintain_order="left")["node"]
        calls = calls.with_columns(pl.when(action).then(found.cast(pl.Int32)).otherwise(-1).alias(f"{action}_node"))
    return calls, nodes.with_row_index("node")


def build(stops: pl.DataFrame, given: Ties) -> Transfers:
    rules = _timed(given.rules, stops)
    general = pl.all_horizontal(pl.col("^(from|to)_(platform|route|train)$").is_null())
    placed = stops.filter(~pl.col("misplaced")).select("lon", "lat", id="stop")
    walks = geo.near_pairs(placed, placed, WALK_RADIUS_M)
    links = pl.concat(
        [
            rules.filter(general)
            .sort("kind", "seconds", descending=True)
            .select("from_stop", "to_stop", "seconds", "kind"),
            stops.select(from_stop="stop", to_stop="stop", seconds=0, kind=USUAL),
            walks.select(from_stop="left", to_stop="right", seconds=_walk(pl.col("distance")), kind=USUAL),
        ],
        how="vertical_relaxed",
    ).unique(["from_stop", "to_stop"], keep="first", maintain_order=True)
    on_foot = (rows.select(other="from_stop", stop="to_stop", seconds="seconds") for rows in (links, rules))
    hops = pl.concat([given.least, *on_foot], how="vertical_relaxed").filter(pl.col("other") != pl.col("stop"))
    return Transfers(
        integers(given.nodes["stop"]),
        _rows(links),
        _rows(_between_nodes(rules.filter(~general), given.nodes)),
        _rows(given.through),
        integers(given.blocks["block"]),
        _rows(hops.group_by("other", "stop", maintain_order=True).min()),
    )


def _rows(table: pl.DataFrame) -> np.ndarray:
    return integers(table.cast(pl.Int32).to_numpy()).reshape(-1, table.width)


def _walk(metres: pl.Expr) -> pl.Expr:
    return ((metres / WALK_SPEED / 60).ceil().clip(1) * 60).cast(pl.Int32)


def _timed(rules: pl.DataFrame, stops: pl.DataFrame) -> pl.DataFrame:
    """Turn GTFS's transfer types into a `kind` and `seconds`."""
    lon, lat, one, other = (c.to_numpy() for c in (stops["lon"], stops["lat"], rules["from_stop"], rules["to_stop"]))
    metres = pl.lit(pl.Series(geo.distance_m(lon[one], lat[one], lon[other], lat[other]), nan_to_null=True))
    on_foot = (
        pl.when(pl.col("from_stop") == pl.col("to_stop")).then(0).otherwise(_walk(metres.fill_null(WALK_RADIUS_M)))
    )
    kind = pl.col("type").replace_strict({1: TIMED, 3: FORBIDDEN}, default=None, return_dtype=pl.Int32)
    kind = kind.fill_null(pl.when(pl.col("seconds").is_null()).then(USUAL).otherwise(MINIMUM))
    return rules.with_columns(
        kind=kind, seconds=pl.when(kind == TIMED).then(0).otherwise(pl.coalesce("seconds", on_foot).clip(0, 86_400))
    )


def _between_nodes(rules: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    """Each pair of nodes with the most specific rule that covers it, in GTFS's order: trips, routes, platforms."""
    rank = pl.lit(0)
    for side in _SIDES:
        train, route, platform = (pl.col(f"{side}_{name}") for name in ("train", "route", "platform"))
        rules = rules.with_columns(pl.when(train.is_null()).then(route).alias(f"{side}_route"))
        rank = rank + 12 * train.is_not_null() + 4 * route.is_not_null() + platform.is_not_null()
        # A node answers to its own platform, route and train, and to rules that leave any of them open.
        answers = nodes
        for name in ("platform", "route", "train"):
            answers = pl.concat(
                [answers, answers.drop_nulls(name).with_columns(pl.lit(None, nodes[name].dtype).alias(name))]
            )
        key = [f"{side}_{name}" for name in ("stop", "platform", "route", "train")]
        rules = rules.join(answers.select(pl.all().name.prefix(f"{side}_")), on=key, nulls_equal=True)
    ordered = rules.sort(rank, "kind", "seconds", descending=True).select("from_node", "to_node", "seconds", "kind")
    return ordered.unique(["from_node", "to_node"], keep="first", maintain_order=True)


def costs(rows: np.ndarray, on_foot: np.ndarray, change: int, insisted: bool, walking: bool) -> np.ndarray:
    """The seconds that each change takes, or -1. A feed's minimum stands unless the user `insisted` on more."""
    seconds, kind = rows[:, 2], rows[:, 3]
    cost = np.where((kind == USUAL) | ((kind == MINIMUM) & insisted), np.maximum(seconds, change), seconds)
    return integers(np.where((kind == FORBIDDEN) | (on_foot & (not walking)), -1, cost))
