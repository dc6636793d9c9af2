"""The order in which steps run, and who runs them."""

import os
from contextlib import contextmanager

import psutil
import pyoxigraph as ox

from railkg import assets
from railkg.loading import crews, draft, steps


def test_the_load_keeps_to_the_longest_chain_and_offers_the_rest(tmp_path, monkeypatch):
    events = []
    monkeypatch.setitem(steps._KINDS, "note", lambda _out, _report, name: events.append(f"run {name}") or {})

    @contextmanager
    def crew():
        yield lambda offered: events.extend(f"offer {step.order()['title']}" for step in offered)

    def begin(task):
        return [] if task == "kept" else [steps.Step.create(tmp_path, "note", task, name=task)]

    needs = {"aside": (), "first": (), "kept": ("first",), "second": ("kept",), "last": ("aside", "second")}
    crews.run_in_order(needs, begin, lambda task: events.append(f"end {task}"), crew)
    assert events[:4] == ["offer aside", "run first", "end first", "end kept"]
    assert sorted(events[4:-2]) == ["end aside", "end second", "offer second", "run aside", "run second"]
    assert events[-2:] == ["run last", "end last"]


def test_a_large_graph_gets_a_helper_and_the_same_result(sample, monkeypatch):
    def derived():
        quads = ox.parse(sample("export"), ox.RdfFormat.N_QUADS)
        return {quad for quad in quads if "catalogue" not in quad.graph_name.value}

    alone, helpers, end = derived(), set(), draft.Draft._end
    sample("remove", "sample-osm.osm")

    def watched(self, name):
        helpers.update(child for child in psutil.Process().children() if steps.__name__ in child.cmdline())
        end(self, name)

    monkeypatch.setattr(os, "cpu_count", lambda: 4)
    monkeypatch.setattr(draft, "_LARGE", 0)
    monkeypatch.setattr(draft.Draft, "_end", watched)
    sample("load", assets.SAMPLE / "sample-osm.osm")
    assert derived() == alone
    assert [helper.is_running() for helper in helpers] == [False]
