"""Every claim that a lesson makes about a solution, checked by running the lesson's own steps."""

import itertools

import numpy as np
import pytest

from nlcl_app.page.lessons import load_lessons
from nlcl_app.page.presets import EXAMPLES, FORMULAS, SWEEP_VALUES
from nlcl_app.page.real_roads import REAL_ROADS
from nlcl_core import (
    Scenario,
    car_paths,
    check_theorems,
    convergence,
    local_limit,
    stability,
    sweep,
)
from nlcl_core.scenario import units_of, with_value
from nlcl_core.studies.measures import jam_centre
from tests.support import MODELS, assert_close, at, l1, setback

LESSONS = {lesson["name"]: lesson for lesson in load_lessons()}


def steps_of(name):
    return [Scenario(**step["scenario"]) for step in LESSONS[name]["steps"]]


def sharp(name):
    """The steps by characteristics, since a grid would smear what the words describe."""
    return [step.replace(method="characteristics") for step in steps_of(name)]


def back_jump(run):
    """The densities on the two sides of the steepest rise, which may lie inside one cell."""
    q = run.density[-1]
    cell = (q[2:] - q[:-2]).argmax()
    return q[cell], q[cell + 2]


def says(name, *phrases):
    """Ties the figures that a test checks to the lesson's words."""
    lesson = LESSONS[name]
    words = " ".join([lesson["answer"], *(step["text"] for step in lesson["steps"])])
    assert [phrase for phrase in phrases if phrase not in words] == []


def three(scenario):
    return [scenario.replace(model=model).solve() for model in MODELS]


def front(run):
    return run.x[np.diff(run.density[-1]).argmin()]


def test_each_lesson_has_a_test():
    assert len(LESSONS) == 13
    assert all(f"test_{name.replace('-', '_')}" in globals() for name in LESSONS)


def test_looking_ahead():
    says("looking-ahead", "cars do 0.75", "below 0.4", "density of 0.75", "x = −1")
    says("looking-ahead", "from 0.36 to 0.71")
    start, short, long, even = (step.solve() for step in sharp("looking-ahead"))
    cars = car_paths(start)
    marked = np.flatnonzero(np.isfinite(cars.x[0]))[
        int(LESSONS["looking-ahead"]["steps"][0]["screen"]["car"])
    ]
    assert -1 < cars.x[0, marked] < -0.5 and cars.speed[0, marked] < 0.4
    assert_close(start.speed[0, 0], 0.75, 1e-12)

    def ramp(run):  # the length of road on which the back rises from 0.3 to 0.6
        return run.x[(run.density[-1] > 0.6).argmax()] - run.x[(run.density[-1] > 0.3).argmax()]

    assert ramp(short) < 0.05 and at(long, -1) > 0.28 > at(short, -0.6)
    assert_close(back_jump(long), [0.36, 0.71], 0.005)
    assert at(even, -1) > at(long, -1) and even.speed[0, 500] < long.speed[0, 500]
    peaks = sweep(start.scenario, "eta", [0.05, 0.2, 0.4, 0.6, 0.8, 1]).peak[:, -1]
    assert (np.diff(peaks) < 0).all() and peaks[0] > 0.7499


def test_density_or_speed_average():
    first, second, straight = sharp("density-or-speed-average")
    by_speed, _, by_density = three(first)
    gap, x = by_density.speed[0] - by_speed.speed[0], by_speed.x
    assert_close(gap[(x < -1.01) | (x > 0.51) | (np.abs(x + 0.25) < 0.24)], 0, 1e-12)
    assert gap[(np.abs(x + 0.75) < 0.24) | (np.abs(x - 0.25) < 0.24)].min() > 0
    assert second == first and at(by_speed, -0.5) > at(by_density, -0.5)
    by_speed, _, by_density = three(straight)
    assert_close(by_speed.density, by_density.density, 1e-12)
    by_speed, _, by_density = three(straight.replace(v1=FORMULAS["v1"]["Quadratic, convex"]))
    gap = by_speed.speed[0] - by_density.speed[0]
    assert gap.min() > -1e-12 and gap.max() > 0.05


def test_misjudging():
    says("misjudging", "0 to 0.34", "from 0.724 to 0.716", "at 0.720")
    bold, wary, swept = sharp("misjudging")
    bold, wary = bold.solve(), wary.solve()
    assert_close(jam_centre(bold)[[0, -1]], [0, 0.34], 0.005)
    assert abs(jam_centre(wary)[-1]) < 0.02
    downstream = (bold.x > 0.2) & (bold.x < 0.9)
    assert (wary.density[-1] < bold.density[-1])[downstream].all()
    study = sweep(swept, "epsilon", SWEEP_VALUES["epsilon"])
    peaks = study.peak[:, -1]
    assert (np.diff(study.centre[:, -1]) < 0).all()
    assert_close([peaks[0], peaks.min(), peaks[-1]], [0.724, 0.716, 0.720], 0.0005)


def test_preference():
    says("preference", "x = 0.78", "is 0.74", "reaches 0.94", "is 0.71", "0.41 at α = 1 to 0.50")
    by_density, by_speed, swept = sharp("preference")
    runs = [by_density.solve(), by_speed.solve()]
    assert_close([front(run) for run in runs], [0.78, 0.94], 0.005)
    assert_close([run.density[-1].max() for run in runs], [0.74, 0.71], 0.005)
    assert_close([at(run, -0.5) for run in runs], [0.41, 0.50], 0.005)
    light, dense = (runs[1].speed[0] - runs[0].speed[0])[[0, 1200]]
    assert light > dense > 0
    assert (np.diff(sweep(swept, "alpha", SWEEP_VALUES["alpha"]).peak[:, -1]) > 0).all()


def test_maximum_principle():
    kept, rising_kernel, eager = steps_of("maximum-principle")
    for epsilon, eta in [(kept.epsilon, kept.eta), *itertools.product([-1, 0, 1], [0.01, 0.2, 1])]:
        for run in three(kept.replace(epsilon=epsilon, eta=eta)):
            assert_close([run.density.min(), run.density.max()], [0.25, 0.75], 1e-12)
    kept, *broken = (step.replace(dx=0.005).solve() for step in sharp("maximum-principle"))
    assert_close([kept.density.min(), kept.density.max()], [0.25, 0.75], 1e-6)
    for run in [*broken, rising_kernel.solve(), eager.solve()]:
        assert run.density.max() > 0.76 and not check_theorems(run)[0].applies


def test_spikes():
    runs = [three(step) for step in sharp("spikes")]
    signs = [1, -1, -1, 1]
    turned = np.array(
        [
            [setback(sign * run.density) for run in row]
            for sign, row in zip(signs, runs, strict=True)
        ]
    )
    assert turned[[0, 2]].max() < 1e-10 and turned[:, 0].max() < 1e-10
    assert turned[[1, 3], 1:].min() > 0.01
    spike, bump = runs[1][1], runs[3][1]
    behind_front = (spike.x < front(spike)) & (spike.x > front(spike) - 0.1)
    assert (np.diff(spike.density[-1][behind_front])[:-2] > 0).all()
    falls = bump.x[np.flatnonzero(np.diff(bump.density[-1]) < -1e-9)]
    assert falls.max() < bump.x[np.diff(bump.density[-1]).argmax()]


def test_invisible_wave():
    says("invisible-wave", "about a third", "η = 1")
    hidden, seen, linear = sharp("invisible-wave")

    def left(scenario):
        return [np.ptp(run.density[-1]) / np.ptp(run.density[0]) for run in three(scenario)]

    assert np.ptp(hidden.solve().speed) < 1e-6
    assert_close(left(hidden) + left(hidden.replace(eta=1)), 1, 1e-3)
    assert_close(left(seen), 1 / 3, 0.02)
    assert max(left(linear) + left(linear.replace(eta=1))) < 0.5


def test_the_grid():
    says("the-grid", "more than a third as wide", "about 0.0106")
    coarse, finer, study, unstable = steps_of("the-grid")

    def width(scenario):  # from where the front passes 0.35 to where it passes 0.26
        run = scenario.solve()
        ahead = run.x > 0.85
        return np.ptp(np.interp([-0.35, -0.26], -run.density[-1, ahead], run.x[ahead]))

    assert coarse.dx == 4 * finer.dx and 1 / 3 < width(finer) / width(coarse) < 1 / 2
    assert width(coarse.replace(method="characteristics")) < coarse.dx < width(coarse) / 2
    grids = LESSONS["the-grid"]["steps"][2]["screen"]["grids"].split(",")
    orders = convergence(study, grids).order
    assert abs(orders["godunov"] - 0.5) < 0.1 and orders["characteristics"] > 1.95
    for run in three(unstable):
        assert run.stopped_at is None and run.density.max() > 0.76
        assert (np.diff(np.sign(np.diff(run.density[-1]))) != 0).sum() > 10
    assert "above the CFL bound" in unstable.replace(time_step=0.0107).solve().warnings[0]
    for run in three(unstable.replace(time_step=0.0105)):
        assert not run.warnings and check_theorems(run)[0].observed


def test_local_limit():
    says("local-limit", "a smaller jump remains", "more than five times closer")
    far, near, study = sharp("local-limit")
    local = far.replace(model="local").solve()
    steps = np.diff(local.density[-1])
    assert steps.max() > 0.2 and steps.min() > -0.01  # a shock at the back, a fan at the front
    for wide, narrow in zip(three(far), three(near), strict=True):
        assert np.diff(wide.density[-1]).min() < -0.1
        assert 0.1 < np.ptp(back_jump(wide)) < 0.3
        assert at(wide, -0.5) > at(local, -0.5) + 0.02
        assert l1(wide, local.density[-1]) > 5 * l1(narrow, local.density[-1])
    result = local_limit(study)
    assert not result.warnings and all((np.diff(d) < 0).all() for d in result.distance.values())
    assert local_limit(study.replace(dx=0.02)).warnings


def vehicles(run, x):
    return run.passed(x) * units_of(run.scenario).vehicles.factor


def last_flow(run, x):
    return np.diff(run.passed(x))[-1] / run.t[1] * units_of(run.scenario).flow.factor


def test_green_phase():
    says("green-phase", "1350 an hour: 15.0", "get 17.2", "20.8 pass", "9.3 of the 17.2")
    red, near, far = steps_of("green-phase")
    assert red == near
    local, near, far = near.replace(model="local").solve(), near.solve(), far.solve()
    passed = vehicles(near, 0)
    assert_close(passed[:41], 0, 1e-12)
    assert_close(passed[80:], passed[-1], 1e-12)
    assert_close(np.diff(vehicles(local, 0))[40:80] * 3600, 1350, 1e-6)
    short = red.replace(lights=[{"x": 0, "red": 0.4, "green": 0.2}]).solve()
    counts = [vehicles(run, 0)[-1] for run in (local, near, far, short)]
    assert_close(counts, [15, 17.2, 20.8, 9.3], 0.05)
    extra = passed - vehicles(local, 0)
    assert extra[50] > 2 / 3 * extra[80] and 0 < (extra[80] - extra[79]) * 3600 < 0.04 * 1350
    assert np.interp(-0.05, far.x, far.speed[41]) > 0.3 > np.interp(-0.05, near.x, near.speed[41])


def test_bottleneck():
    says("bottleneck", "2400 an hour", "3600 an hour arrive, and 3150", "at 105", "at 10 km/h")
    light, heavy, far, _ = (step.solve() for step in steps_of("bottleneck"))
    assert_close([last_flow(run, 0) for run in (light, heavy)], [2400, 3600], 0.1)
    assert_close([last_flow(run, 1.6) for run in (light, heavy, far)], [2400, 3150, 3150], 3)
    assert at(light, 0.8025) == pytest.approx(0.2) and at(light, 1.4025) > 0.5
    assert_close(150 * at(heavy, 1.1025), 105, 0.1)

    def back(run, frame, level=0.55):
        return np.interp(level, run.density[frame, run.x < 1.1], run.x[run.x < 1.1])

    assert_close(100 * (back(heavy, 100) - back(heavy, 60)) / 2, -10, 0.1)
    widths = [back(run, -1, 0.65) - back(run, -1, 0.45) for run in (heavy, far)]
    assert widths[1] > 2 * widths[0]

    def growth(limit):
        zones = [{"start": 1.2, "end": 1.6, "limit": limit}]
        run = heavy.scenario.replace(zones=zones, t_end=30).solve()
        return 3600 - last_flow(run, 1.6)

    assert growth(0.38) > 50 and abs(growth(0.4)) < 5


def test_green_wave():
    says("green-wave", "34 get", "Only 32", "39 get", "20 s passes the most", "about 18 s", "10 s,")
    *steps, swept = steps_of("green-wave")
    runs = [step.solve() for step in steps]
    assert_close([vehicles(run, 0.32)[-1] for run in runs], [34, 32, 39], 0.5)
    assert_close(160 / (10 * runs[2].speed[0, 0]), 18, 0.5)
    assert (
        min(runs[1].density[60:, np.abs(runs[1].x - x) < 0.02].max() for x in (0, 0.16, 0.32))
        > 0.95
    )
    offsets = LESSONS["green-wave"]["steps"][-1]["screen"]["values"].split(",")
    places = zip(swept.lights, (0.16, 0.24, 0.32), strict=True)
    closer = swept.replace(lights=[{**light, "x": x} for light, x in places])
    for scenario, best in [(swept, "20 s"), (closer, "10 s")]:
        runs = [with_value(scenario, "offset", offset).solve() for offset in offsets]
        assert offsets[np.argmax([run.passed(0.32)[-1] for run in runs])] == best
        # The count is no accident of the final time: cars also spend least time on the road.
        assert offsets[np.argmin([run.density[60:].sum() for run in runs])] == best


@pytest.mark.parametrize("dx", ["4 m", "2 m"])
def test_jam_from_nowhere(dx):
    name = "jam-from-nowhere"
    says(name, "0.5 s", "at 150 a kilometre", "about 35 km/h", "0.94 s", "Below 70", "About 57 m")
    example = next(entry for entry in EXAMPLES if entry["title"] == LESSONS[name]["title"])
    assert Scenario(**example["scenario"]) == steps_of(name)[1]
    quick, slow, _, _, far = (step.replace(dx=dx) for step in steps_of(name))
    for calm in (quick, far):
        spread = np.ptp(calm.solve().density, axis=1)
        assert spread[-1] < spread[0] / 5 and stability(calm).stable
    run = slow.solve()
    assert round(45 * run.density[0].mean()) == 31
    assert 150 * run.density[-1].max() > 149 and 0 <= 72 * run.speed.min() < 0.5
    wave = np.unwrap(np.angle(np.fft.rfft(run.density)[:, 1]))
    assert -72 * np.polyfit(run.t, wave, 1)[0] / (2 * np.pi) == pytest.approx(-35, abs=2.5)
    assert 15 * stability(slow).critical_reaction_time == pytest.approx(0.94, abs=0.005)
    latest = slow.replace(reaction_time="4 s")
    assert all(stability(latest, f"{cars} veh/km").stable for cars in range(5, 71, 5))
    assert [stability(slow.replace(eta=eta)).stable for eta in ("56 m", "58 m")] == [False, True]


def test_every_example_and_preset_solves_within_the_theorems():
    presets = [{key: text} for key, texts in FORMULAS.items() for text in texts.values()]
    for values in presets + [example["scenario"] for example in EXAMPLES]:
        assert not Scenario(**{"dx": 0.01, **values}).solve().warnings


def test_the_real_roads_do_what_their_notes_say():
    city, wave, works, rush = (Scenario(**example["scenario"]).solve() for example in REAL_ROADS)
    assert_close(np.diff(city.passed(0))[:15], 0, 1e-12)
    assert city.density[-1, np.abs(city.x + 0.01).argmin()] > 0.85

    def stopped(run):  # the cars that all but stand at the two later lights, after the first cycle
        return run.density[60:, run.x > 0.1][run.speed[60:, run.x > 0.1] < 0.2].sum()

    in_step = [{**light, "offset": 0} for light in wave.scenario.lights]
    assert stopped(wave) < stopped(wave.scenario.replace(lights=in_step).solve()) / 3
    assert works.density[-1, np.abs(works.x - 1.1).argmin()] > 0.5
    before_the_merge = rush.density[:, np.abs(rush.x - 1.1).argmin()]
    assert before_the_merge.max() > 0.5 and before_the_merge[-1] < 0.25


OWN = 'title = "T"\nquestion = "Q"\ntext = "X"\ntry = "Y"\nanswer = "A"\n[[steps]]\ntext = "S"\n'


def test_a_lecturer_adds_and_replaces_lessons(tmp_path):
    (tmp_path / "1-mine.toml").write_text(OWN + "scenario = { eta = 0.1 }")
    (tmp_path / "spikes.toml").write_text(OWN)
    lessons = load_lessons(tmp_path)
    assert [lesson["name"] for lesson in lessons] == [*LESSONS, "mine"]
    assert lessons[5]["title"] == "T" and lessons[-1]["steps"][0]["scenario"] == {"eta": 0.1}


def test_a_flawed_lesson_is_named_with_its_step(tmp_path):
    (tmp_path / "mine.toml").write_text(OWN + "scenario = { eta = -1 }")
    with pytest.raises(ValueError, match=r"mine.toml .* Step 1: eta"):
        load_lessons(tmp_path)
