"""Fitting a model and its baselines to a recording, as a series of short steps.

Each contender is searched alike: a scan of its whole range on a coarse grid, then descents from
the best few points, on ever finer grids. A step is one batch of replays, which the baselines share.
The model is also tried on the mirrored road, on the coarse grid. What has been learnt is plain
JSON, so a search can go on in another process.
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
from nlcl_core.studies.fitting.descent import FAILED, Point, condensed, descend, with_neighbours
from nlcl_core.studies.fitting.parts import UNSOLVABLE, Part, replay_parts, split
from nlcl_core.studies.fitting.result import Baseline, Fit, conclude
from nlcl_core.studies.fitting.unknowns import (
    DIFFUSION,
    SMOOTHING,
    Family,
    Unknown,
    Values,
    diffusion_unknown,
    triangular,
    triangular_unknowns,
)
from nlcl_core.studies.fitting.valleys import valley
from nlcl_core.studies.fitting.verdict import is_far_lower

State: TypeAlias = dict[str, Any]
# For each grid: its coarseness, how many descents it gets, and the most replays of each.
_LADDER = ((5, 4, 8), (2, 2, 6), (1, 1, 8))
_JUDGING = "Replaying the held-out part"
_COARSEST = 16  # cells
_SCANNED = 64  # points, and twice as many for more than five unknowns
_APART = 0.08  # shares; nearer starts would end in the same minimum
_IN_REACH = 1.25  # times the least error; a finer grid will not save a minimum above that
_DIFFUSIVE_SIGNAL = 60.0  # m/s; the most that 2D/Δx may be, if a grid half as fine can help it
_POINTS_A_WALK = 16  # about
_MOST_ROWS, _MOST_VALUES = 32, 4e6  # in one array of replays


class _Contender(NamedTuple):
    name: str
    unknowns: list[Unknown]
    candidate: Callable[[Values], Candidate]
    part: Part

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
        local = [each for each in unknowns if each.name != "eta"]
        without_kernel = partial(family.candidate, local=True)
        self._model = _Contender("model", unknowns, family.candidate, part)
        self._baselines = [
            _Contender("local", [*local, SMOOTHING], without_kernel, part),
            _Contender("triangular", triangular_unknowns(family, self._cells), triangular, part),
            _Contender("diffusion", [*local, diffusion_unknown(part)], without_kernel, part),
        ]
        mirrored = self._model._replace(name="mirrored", part=part.mirrored())
        self._stages = self._search("Fitting the baselines", self._baselines)
        self._stages += self._search("Fitting the model", [self._model], mirrored)
        walks = -(-len(unknowns) // self._walks_at_once())
        self._stages.append(
            _Stage("Seeing how flat the minimum is", len(unknowns), walks, self._walk)
        )
        self._stages.append(_Stage(_JUDGING, 1, 1, self._judge))

    def start(self) -> State:
        """By contender: its best shares, its least error on each grid, and that grid's cells.

        `answers` has the replays of the open stage.
        """
        learnt: State = {name: {} for name in ("points", "errors", "cells", "curves", "squares")}
        return {"stage": 0, "step": 0, "answers": {}, "jacobian": [], **learnt}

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
            return state | {"stage": state["stage"] + 1, "step": 0, "answers": {}}
        return state | {"step": state["step"] + 1}

    def result(self, state: State, progress: Progress) -> Fit:
        found, traffic = self._model.values(state["points"]["model"][0]), self._traffic
        candidate = self._model.candidate(found)
        predicted = replay_parts([(part, candidate, self._cells) for part in self._parts], progress)
        baselines = {}
        for each in self._baselines:
            values = each.values(state["points"][each.name][0])
            baselines[each.name] = Baseline(
                {"diffusion" if name == DIFFUSION else name: v for name, v in values.items()},
                state["errors"][each.name][-1],
                np.array(state["squares"][each.name], float),
            )
        coarse = {name: errors[0] for name, errors in state["errors"].items()}
        directions = coarse.pop("mirrored"), min(coarse.values())
        scenario = self._family.on_section(found, traffic, self._cells)
        curves = {each: np.array(state["curves"][each.name]) for each in self._model.unknowns}
        return conclude(
            traffic,
            self._parts,
            scenario,
            self._cells,
            found,
            predicted,
            baselines,
            curves,
            directions if is_far_lower(*directions) else None,
        )

    def _stage(self, state: State) -> _Stage:
        index: int = state["stage"]
        return self._stages[index]

    def _search(self, title: str, group: list[_Contender], *guests: _Contender) -> list[_Stage]:
        """The guests come along on the coarse grid only."""
        scans = max(-(-len(_spread(each)) // self._rows()) for each in group)
        stages = [_Stage(title, 1, scans, partial(self._scan, [*group, *guests]))]
        for level, (coarseness, _, most) in enumerate(_LADDER):
            work = partial(self._descend, group if level else [*group, *guests], level)
            stages.append(_Stage(title, most / (1 + coarseness / 2), most + 1, work))
        return stages

    def _rows(self) -> int:
        return int(np.clip(_MOST_VALUES // self._part.density.size, 4, _MOST_ROWS))

    def _grid(self, level: int) -> int:
        return max(self._cells // _LADDER[level][0], _COARSEST)

    def _own_grid(self, contender: _Contender, level: int, state: State) -> int:
        """Strong diffusion leaves nothing for fine cells to show, and needs tiny steps on them."""
        if diffusion := contender.values(state["points"][contender.name][0]).get(DIFFUSION):
            affordable = int(_DIFFUSIVE_SIGNAL * np.ptp(self._part.x) / (2 * diffusion))
            finest = min(self._cells, max(affordable, self._grid(1)))
            return max(finest // _LADDER[level][0], self._grid(0))
        return self._grid(level)

    def _candidate(self, contender: _Contender, shares: Array, cells: int) -> Candidate:
        values = contender.values(shares)
        smoothing = values.get(SMOOTHING.name, 0) * cells / self._cells  # as much on every grid
        return contender.candidate(values)._replace(
            smoothing=smoothing, diffusion=values.get(DIFFUSION, 0)
        )

    def _residuals(
        self, trials: Sequence[tuple[_Contender, Array, int]], progress: Progress
    ) -> list[Array]:
        """For each contender, a row for each of its points, on its number of cells."""
        wanted = {}
        points = [(each, shares, cells) for each, own, cells in trials for shares in own]
        for index, (each, shares, cells) in enumerate(points):
            try:
                wanted[index] = each.part, self._candidate(each, shares, cells), cells
            except InputError:  # a law may have no meaning at some of a parameter's values
                continue
        predicted = np.full((len(points), *self._part.density.shape), np.nan)
        for index, found in zip(wanted, replay_parts([*wanted.values()], progress), strict=True):
            predicted[index] = found
        groups = np.split(predicted, np.cumsum([len(own) for _, own, _ in trials])[:-1])
        return [each.part.residuals(own) for (each, _, _), own in zip(trials, groups, strict=True)]

    def _scan(self, group: list[_Contender], state: State, progress: Progress) -> bool:
        errors = [state["answers"].setdefault(each.name, []) for each in group]
        trials = [
            (each, _spread(each)[len(known) :][: self._rows()], self._grid(0))
            for each, known in zip(group, errors, strict=True)
        ]
        for known, found in zip(errors, self._residuals(trials, progress), strict=True):
            known += _errors(found).tolist()
        if any(len(state["answers"][each.name]) < len(_spread(each)) for each in group):
            return False
        for each in group:
            state["points"][each.name] = self._starts(each, state)
        return True

    def _starts(self, contender: _Contender, state: State) -> list[list[float]]:
        errors = state["answers"][contender.name]
        starts = _best_apart(_spread(contender), errors, _LADDER[0][1], 3 * _APART)
        if not starts and contender.name in ("local", "diffusion", "mirrored"):
            starts = [[0.5] * len(contender.unknowns)]  # it may be too steep where the model is not
        if not starts:
            raise InputError(UNSOLVABLE, "v1")
        if contender is self._model and state["points"].get("local"):
            # So that the model does not lose to its own special case for want of a start.
            shares = iter(state["points"]["local"][0])
            starts.append([0.3 if u.name == "eta" else next(shares) for u in contender.unknowns])
        return starts

    def _descend(
        self, group: list[_Contender], level: int, state: State, progress: Progress
    ) -> bool:
        _, descents, most = _LADDER[level]
        grids = {each.name: self._own_grid(each, level, state) for each in group}
        ends: dict[str, list[Point]] = {}
        waiting = []  # for each descent that needs a replay: its contender, point and answers
        for each in group:
            starts = state["points"][each.name][: descents + 1]
            logs = state["answers"].setdefault(each.name, [[] for _ in starts])
            # The mirrored road matters only if it can beat the road as it is.
            rivals = logs + (state["answers"]["model"] if each.name == "mirrored" else [])
            least = min((abs(answer[0][0]) for log in rivals for answer in log), default=FAILED)
            ends[each.name] = [
                descend(np.array(start, dtype=float), list(np.array(log, dtype=float)), most, least)
                for start, log in zip(starts, logs, strict=True)
            ]
            pairs = zip(ends[each.name], logs, strict=True)
            waiting += [(each, end.shares, log) for end, log in pairs if end.jacobian is None]
        if waiting:
            trials = [(each, with_neighbours(at), grids[each.name]) for each, at, _ in waiting]
            found = self._residuals(trials, progress)
            for (_, shares, log), residuals in zip(waiting, found, strict=True):
                log.append(condensed(shares, residuals).tolist())
            return False
        count = _LADDER[min(level + 1, len(_LADDER) - 1)][1]
        for name, own in ends.items():
            points, errors = np.array([end.shares for end in own]), [end.error for end in own]
            in_reach = [e if e < _IN_REACH * min(errors) else FAILED for e in errors]
            best = _best_apart(points, in_reach, count, _APART)
            state["points"][name] = best or state["points"][name][:1]
            state["errors"].setdefault(name, []).append(float(min(errors)))
            state["cells"][name] = grids[name]
            state["jacobian"] = np.asarray(own[int(np.argmin(errors))].jacobian).tolist()
        return True

    def _walks_at_once(self) -> int:
        return max(2 * self._rows() // _POINTS_A_WALK, 1)

    def _walk(self, state: State, progress: Progress) -> bool:
        """The profile of the error along the next few unknowns."""
        best, jacobian = np.array(state["points"]["model"][0]), np.array(state["jacobian"])
        remaining = list(enumerate(self._model.unknowns))[len(state["curves"]) :]
        walks = {
            index: np.unique(np.concatenate(valley(best, jacobian, index, unknown)), axis=0)
            for index, unknown in remaining[: self._walks_at_once()]
        }
        trials = [(self._model, points, self._cells) for points in walks.values()]
        found = self._residuals(trials, progress)
        for (index, points), errors in zip(walks.items(), map(_errors, found), strict=True):
            unknown = self._model.unknowns[index]
            state["curves"][unknown.name] = [
                [unknown.value(share), float(errors[points[:, index] == share].min())]
                for share in np.unique(points[:, index])
            ]
        return len(walks) == len(remaining)

    def _judge(self, state: State, progress: Progress) -> bool:
        held_out, wanted = self._parts[1], []
        for each in self._baselines:
            best, cells = state["points"][each.name][0], state["cells"][each.name]
            wanted.append((held_out, self._candidate(each, best, cells), cells))
        for each, predicted in zip(self._baselines, replay_parts(wanted, progress), strict=True):
            state["squares"][each.name] = held_out.squares(predicted).tolist()
        return True


def _errors(residuals: Array) -> Array:
    errors: Array = np.nan_to_num(np.linalg.norm(residuals, axis=1), nan=FAILED)
    return errors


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
