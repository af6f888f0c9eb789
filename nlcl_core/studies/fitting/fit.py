"""Fitting a model and its baselines to a recording, as a series of short steps.

Each contender is searched alike: a scan of its whole range on a coarse grid, then descents from
the best few points, on ever finer grids. A step is one array of replays. What has been learnt is
plain JSON, so a search can go on in another process.
"""

import copy
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nlcl_core.base import Array, InputError, Progress
from nlcl_core.measured import Traffic
from nlcl_core.scenario import Scenario
from nlcl_core.studies.fitting.candidates import Candidate
from nlcl_core.studies.fitting.descent import FAILED, condensed, descend, with_neighbours
from nlcl_core.studies.fitting.parts import UNSOLVABLE, split
from nlcl_core.studies.fitting.result import Baseline, Fit, conclude
from nlcl_core.studies.fitting.unknowns import (
    SMOOTHING,
    Family,
    Unknown,
    Values,
    triangular,
    triangular_unknowns,
)
from nlcl_core.studies.fitting.valleys import valley

State: TypeAlias = dict[str, Any]
# For each grid: its coarseness, how many descents it gets, and the most replays of each.
_LADDER = ((5, 4, 8), (2, 2, 6), (1, 1, 8))
_JUDGING = "Replaying the held-out part"
_TITLES = {"model": "the model", "local": "the local model", "triangular": "the triangular law"}
_COARSEST = 16  # cells
_SCANNED = 64  # points, and twice as many for more than five unknowns
_APART = 0.08  # shares; nearer starts would end in the same minimum
_MOST_ROWS, _MOST_VALUES = 32, 4e6  # in one array of replays


class _Contender(NamedTuple):
    name: str
    unknowns: list[Unknown]
    candidate: Callable[[Values], Candidate]

    def values(self, shares: Iterable[float]) -> dict[str, float]:
        return {each.name: each.value(s) for each, s in zip(self.unknowns, shares, strict=True)}


class _Stage(NamedTuple):
    title: str
    weight: float  # its rough cost
    steps: int  # at most
    work: Callable[[State, Progress], bool]  # one step; True if it was the last


def fit(
    traffic: Traffic,
    scenario: Scenario | None = None,
    *,
    vary: Iterable[str] | None = None,
    hold_out: float = 0.5,
    progress: Progress | None = None,
) -> Fit:
    """Fit a scenario's laws to the earlier part of a recording, and judge them on the rest.

    `vary` names any of eta, epsilon, alpha, speed, jam_density and the scenario's own parameters.
    Left out, it is eta, epsilon if a law uses it, speed and jam_density. `progress` is called now
    and then with the fraction done; it may raise to end the fit.
    """
    fitting = Fitting(traffic, Scenario() if scenario is None else scenario, vary, hold_out)
    report, state = progress or (lambda _: None), fitting.start()
    while not fitting.has_ended(state):
        done = fitting.fraction(state)
        state = fitting.step(state, lambda _: report(done))  # noqa: B023
    result = fitting.result(state, lambda _: report(done))
    report(1.0)
    return result


class Fitting:
    def __init__(
        self, traffic: Traffic, scenario: Scenario, vary: Iterable[str] | None, hold_out: object
    ) -> None:
        self._traffic, self._parts = traffic, split(traffic, hold_out)
        part = self._part = self._parts[0]  # the search sees nothing else
        self._cells, self._family = part.finest_grid(), Family(scenario, part)
        family, unknowns = self._family, self._family.unknowns(vary, self._cells)
        local = [each for each in unknowns if each.name != "eta"] + [SMOOTHING]
        self._model = _Contender("model", unknowns, family.candidate)
        self._contenders = [
            _Contender("triangular", triangular_unknowns(family, self._cells), triangular),
            _Contender("local", local, partial(family.candidate, local=True)),
            self._model,
        ]
        self._stages = [stage for each in self._contenders for stage in self._search(each)]
        self._stages += [
            _Stage("Seeing how flat the minimum is", 2, 1, partial(self._walk, index))
            for index in range(len(unknowns))
        ]
        self._stages += [
            _Stage(_JUDGING, 1, 1, partial(self._judge, each)) for each in self._contenders[:2]
        ]

    def start(self) -> State:
        """`points` has each contender's best shares, `answers` the replays of the open stage."""
        learnt: State = {"points": {}, "errors": {}, "jacobian": [], "curves": {}, "squares": {}}
        return {"stage": 0, "step": 0, "answers": [], **learnt}

    def has_ended(self, state: State) -> bool:
        return bool(state["stage"] >= len(self._stages))

    def title(self, state: State) -> str:
        return _JUDGING if self.has_ended(state) else self._stage(state).title

    def fraction(self, state: State) -> float:
        weights = [stage.weight for stage in self._stages]
        done = sum(weights[: state["stage"]])
        if not self.has_ended(state):
            done += self._stage(state).weight * state["step"] / self._stage(state).steps
        return float(done / (sum(weights) + 2))  # the last replays come after the stages

    def step(self, state: State, progress: Progress) -> State:
        state = copy.deepcopy(state)
        if self._stage(state).work(state, progress):
            return state | {"stage": state["stage"] + 1, "step": 0, "answers": []}
        return state | {"step": state["step"] + 1}

    def result(self, state: State, progress: Progress) -> Fit:
        values = {
            each.name: each.values(state["points"][each.name][0]) for each in self._contenders
        }
        candidate, traffic = self._model.candidate(values["model"]), self._traffic
        predicted = [part.replay([candidate], self._cells, progress)[0] for part in self._parts]
        baselines = {
            name: Baseline(
                values[name], state["errors"][name], np.array(state["squares"][name], float)
            )
            for name in ("local", "triangular")
        }
        scenario = self._family.on_section(values["model"], traffic, self._cells)
        curves = {each: np.array(state["curves"][each.name]) for each in self._model.unknowns}
        return conclude(
            traffic,
            self._parts,
            scenario,
            self._cells,
            values["model"],
            predicted,
            baselines,
            curves,
        )

    def _stage(self, state: State) -> _Stage:
        index: int = state["stage"]
        return self._stages[index]

    def _search(self, contender: _Contender) -> list[_Stage]:
        title = f"Fitting {_TITLES[contender.name]}"
        scans = -(-len(_spread(contender)) // self._rows())
        stages = [_Stage(title, 1, scans, partial(self._scan, contender))]
        for level, (coarseness, _, most) in enumerate(_LADDER):
            work = partial(self._descend, contender, level)
            stages.append(_Stage(title, most / (1 + coarseness / 2), most + 1, work))
        return stages

    def _rows(self) -> int:
        return int(np.clip(_MOST_VALUES // self._part.density.size, 4, _MOST_ROWS))

    def _grid(self, level: int) -> int:
        return max(self._cells // _LADDER[level][0], _COARSEST)

    def _candidate(self, contender: _Contender, shares: Array, cells: int) -> Candidate:
        values = contender.values(shares)
        smoothing = values.get(SMOOTHING.name, 0) * cells / self._cells  # as much on every grid
        return contender.candidate(values)._replace(smoothing=smoothing)

    def _misses(
        self, contender: _Contender, points: Array, cells: int, progress: Progress
    ) -> Array:
        candidates = {}
        for index, shares in enumerate(points):
            try:
                candidates[index] = self._candidate(contender, shares, cells)
            except InputError:  # a law may have no meaning at some of a parameter's values
                continue
        predicted = np.full((len(points), *self._part.density.shape), np.nan)
        predicted[list(candidates)] = self._part.replay(list(candidates.values()), cells, progress)
        return self._part.misses(predicted)

    def _errors(
        self, contender: _Contender, points: Array, cells: int, progress: Progress
    ) -> Array:
        errors: Array = np.linalg.norm(self._misses(contender, points, cells, progress), axis=1)
        return np.nan_to_num(errors, nan=FAILED)

    def _scan(self, contender: _Contender, state: State, progress: Progress) -> bool:
        points, errors = _spread(contender), state["answers"]
        next_points = points[len(errors) :][: self._rows()]
        errors += self._errors(contender, next_points, self._grid(0), progress).tolist()
        if len(errors) < len(points):
            return False
        starts = _best_apart(points, errors, _LADDER[0][1], 3 * _APART)
        if not starts and contender.name == "local":
            starts = [[0.5] * len(contender.unknowns)]  # it may be too steep where the model is not
        if not starts:
            raise InputError(UNSOLVABLE, "v1")
        if contender is self._model and state["points"].get("local"):
            # So that the model does not lose to its own special case for want of a start.
            shares = iter(state["points"]["local"][0])
            starts.append([0.3 if u.name == "eta" else next(shares) for u in contender.unknowns])
        state["points"][contender.name] = starts
        return True

    def _descend(self, contender: _Contender, level: int, state: State, progress: Progress) -> bool:
        starts = state["points"][contender.name][: _LADDER[level][1] + 1]
        answers = state["answers"] = state["answers"] or [[] for _ in starts]
        ends = [
            descend(
                np.array(start, dtype=float), list(np.array(log, dtype=float)), _LADDER[level][2]
            )
            for start, log in zip(starts, answers, strict=True)
        ]
        waiting = {index: end.shares for index, end in enumerate(ends) if end.jacobian is None}
        if waiting:
            points = np.concatenate([with_neighbours(shares) for shares in waiting.values()])
            misses = self._misses(contender, points, self._grid(level), progress)
            for index, group in zip(waiting, np.split(misses, len(waiting)), strict=True):
                answers[index].append(condensed(waiting[index], group).tolist())
            return False
        count = _LADDER[min(level + 1, len(_LADDER) - 1)][1]
        points, errors = np.array([end.shares for end in ends]), [end.error for end in ends]
        state["points"][contender.name] = _best_apart(points, errors, count, _APART) or starts[:1]
        state["errors"][contender.name] = float(min(errors))
        state["jacobian"] = np.asarray(ends[int(np.argmin(errors))].jacobian).tolist()
        return True

    def _walk(self, index: int, state: State, progress: Progress) -> bool:
        best, unknown = np.array(state["points"]["model"][0]), self._model.unknowns[index]
        straight, bent = valley(best, np.array(state["jacobian"]), index, unknown)
        points = np.unique(np.concatenate([straight, bent]), axis=0)
        errors = self._errors(self._model, points, self._cells, progress)
        state["curves"][unknown.name] = [
            [unknown.value(share), float(errors[points[:, index] == share].min())]
            for share in np.unique(points[:, index])
        ]
        return True

    def _judge(self, contender: _Contender, state: State, progress: Progress) -> bool:
        candidate = self._candidate(contender, state["points"][contender.name][0], self._cells)
        held_out = self._parts[1]
        predicted = held_out.replay([candidate], self._cells, progress)[0]
        state["squares"][contender.name] = held_out.squares(predicted).tolist()
        return True


def _spread(contender: _Contender) -> Array:
    """Points that fill the range evenly (Roberts's sequence), the slow candidates first."""
    size, root = len(contender.unknowns), 2.0
    for _ in range(40):
        root = (1 + root) ** (1 / (size + 1))
    count = _SCANNED * (2 if size > 5 else 1)
    strides = root ** -np.arange(1.0, size + 1)
    points = np.array([(0.5 + index * strides) % 1 for index in range(count)])
    names = [each.name for each in contender.unknowns]
    return points[points[:, names.index("speed")].argsort()] if "speed" in names else points


def _best_apart(points: Array, errors: Sequence[float], most: int, gap: float) -> list[list[float]]:
    chosen: list[list[float]] = []
    for index in np.argsort(errors, kind="stable"):
        is_new = all(np.abs(points[index] - other).max() > gap for other in chosen)
        if is_new and errors[index] < FAILED and len(chosen) < most:
            chosen.append(points[index].tolist())
    return chosen
