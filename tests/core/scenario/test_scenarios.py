"""Scenarios: their keys, files and links, and the limits on their size."""

import dataclasses
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nlcl_core import Scenario, limits, load_run, read_profile
from nlcl_core.base.files import replacing
from tests.support import KERNELS, METHODS, MODELS

POINTS = st.lists(
    st.tuples(st.floats(-1e20, 1e20), st.floats(0, 1)),
    min_size=2,
    max_size=8,
    unique_by=lambda point: round(point[0], 6),
).map(sorted)
SCENARIOS = st.fixed_dictionaries(
    {},
    optional={
        "epsilon": st.floats(-1, 1),
        "alpha": st.floats(0, 1),
        "eta": st.floats(1e-9, 1e9),
        "dx": st.floats(1e-9, 0.1),
        "v1": st.sampled_from(
            ["1 − w²", "max(0, 1 - w)\t+ 0", "(w < 0.5) & (w >= 0)", "1" + " + 0w" * 500]
        ),
        "v2": st.sampled_from(["ρ + ε", "q"]),
        "kernel": st.sampled_from([*KERNELS, "1 - s"]),
        "initial": POINTS | st.just("0 < x < 1"),
        "road": st.sampled_from(["open", "ring"]),
        "x_min": st.floats(-5, -1),
        "t_end": st.floats(1e-6, 100),
        "frames": st.integers(2, 500),
        "model": st.sampled_from([*MODELS, "local"]),
        "method": st.sampled_from(METHODS),
        "time_step": st.just("cfl") | st.floats(1e-9, 1),
    },
).map(lambda values: Scenario(**values))


@given(scenario=SCENARIOS)
def test_links_and_files_change_nothing(tmp_path_factory, scenario):
    assert Scenario.from_link(scenario.to_link()) == scenario
    for name in ("round-trip.toml", "round-trip.json"):
        scenario.save(path := tmp_path_factory.getbasetemp() / name)
        assert Scenario.load(path) == scenario


def test_a_link_holds_only_what_differs_and_a_table_in_its_fragment():
    assert Scenario(eta=0.2).to_link("/") == "/?eta=0.2"
    assert Scenario(initial=[[0, 1], [1, 0]]).to_link("/") == "/#points=0.0,1.0;1.0,0.0"
    assert Scenario.from_link("/?epsilon=0.3&view=sweep&utm_source=mail") == Scenario(epsilon=0.3)


def test_a_scenario_is_a_frozen_value():
    assert {Scenario(alpha=1), Scenario(alpha="1.0"), Scenario(road=" Open ")} == {Scenario()}
    with pytest.raises(dataclasses.FrozenInstanceError):
        Scenario().eta = 1


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"epsilom": 0}, "Did you mean 'epsilon'"),
        ({"epsilon": 2}, "epsilon: .* from -1 to 1"),
        ({"alpha": "0,5"}, "alpha: .* decimal point"),
        ({"eta": 0}, "eta: .* above 0"),
        ({"eta": True}, "eta: .* not a number"),
        ({"dx": float("nan")}, "dx: .* finite"),
        ({"dx": 5}, "dx: .* fewer than two cells"),
        ({"x_max": -2}, "x_max: .* above x_min"),
        ({"frames": 2.5}, "frames: .* whole number"),
        ({"model": "densty"}, "model: .* Did you mean 'density'"),
        ({"time_step": "fast"}, "time_step: .* published, cfl or a number"),
        ({"initial": [[1, 0], [0, 0]]}, "initial: point 2.* sort"),
        ({"initial": [[0, 1]]}, "initial: .* two or more"),
        ({"v1": None}, "v1: .* not a formula"),
        ({"version": 2, "new_key": 1}, "version: .* Upgrade"),
    ],
)
def test_bad_values_name_the_key_and_the_remedy(values, words):
    with pytest.raises(ValueError, match=words):
        Scenario(**values)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "# é\r\neta = 0.2\r\nv1 = “1 - w²”\r\n",
        '{"eta": 0.2, "v1": "1 - w²"}',
        '// mine\n{"eta": 0.2, "v1": "1 - w²",\n}',
    ],
)
def test_scenario_files_as_people_save_them(tmp_path, encoding, text):
    (path := tmp_path / "scenario.txt").write_bytes(text.encode(encoding))
    assert Scenario.load(path) == Scenario(eta=0.2, v1="1 - w²")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("eta = 0.2\nv1 = 1 - w", "line 2.* need quotes"),
        ('{"eta": 1, "eta": 2}', "twice"),
        ("a = " + "[" * 9000, "not valid"),
    ],
    ids=["empty", "unquoted", "twice", "nested"],
)
def test_bad_scenario_files(tmp_path, text, words):
    (path := tmp_path / "scenario.toml").write_text(text)
    with pytest.raises(ValueError, match=words):
        Scenario.load(path)


@pytest.mark.parametrize("read", [Scenario.load, read_profile, load_run])
def test_a_missing_file_is_named(read):
    with pytest.raises(ValueError, match="Cannot read nowhere"):
        read("nowhere")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "run.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_run_file_is_never_unpickled(tmp_path):
    np.savez(path := tmp_path / "run.npz", facts=np.array([{"format": 1}], dtype=object))
    with pytest.raises(ValueError, match="not a run saved by nlcl"):
        load_run(path)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("values", "name"),
    [
        ({"v1": "w+" * 10_001}, "formula_length"),
        ({"v1": "(" * 81 + "w" + ")" * 81}, "formula_nesting"),
        ({"dx": 1e-9}, "cells"),
        ({"eta": 1e9}, "cells"),
        ({"t_end": 1e9}, "steps"),
        ({"frames": 10**9}, "frames"),
        ({"frames": 100_000}, "values"),
        ({"t_end": 5000}, "work"),
    ],
)
def test_past_a_limit_the_refusal_comes_before_the_memory_is_taken(values, name, method):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=f"'{name}' limit"):
            Scenario(**values, method=method).solve()
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_a_long_product_of_conditions_takes_little_memory():
    tracemalloc.start()
    try:
        Scenario(initial="".join(f"(x<{k})" for k in range(1, 131)))
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_limits_can_be_raised_and_lowered_for_a_while():
    long = "w" + " + 0" * 6000
    with limits(formula_length=30_000, cells=100):
        assert Scenario(v1=long).v1 == long
        with pytest.raises(ValueError, match="'cells' limit is 100"):
            Scenario().solve()
    with pytest.raises(ValueError, match="'formula_length' limit"):
        Scenario(v1=long)


def test_memory_follows_the_frames_and_not_the_steps():
    peaks = []
    for t_end in (0.5, 0.5, 20):  # the first run warms up
        tracemalloc.start()
        Scenario(road="ring", dx=0.005, t_end=t_end).solve()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def test_the_core_imports_no_web_library():
    check = "import sys, nlcl_core; print(*{'dash', 'flask', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == ""
