"""A study as a Dash callback: each call takes the study further, and draws what it has so far.

The page writes the store `job` and reads the store `answer`, until the study is done or stopped.
The server remembers nothing between calls. It starts over, and finds the earlier runs in the cache.
"""

import time
from collections.abc import Iterator, Mapping
from typing import Any

from dash import Dash, Input, Output, no_update

from nlcl_app.page.properties import tell_page
from nlcl_app.plots import Look
from nlcl_app.server.refusals import explanation
from nlcl_app.studies import Study
from nlcl_app.workbench import Task, Workbench
from nlcl_core import Scenario, Solution
from nlcl_core.base import InputError, whole
from nlcl_core.scenario import SCREEN_KEYS

_LEAST_SECONDS = 0.2  # of work for each drawing


def connect_study(app: Dash, study: Study[Any], workbench: Workbench) -> None:
    job, answer = f"{study.name}-job", f"{study.name}-answer"
    outputs = [Output(*place) for place in study.places()]

    @app.callback(Output(answer, "data"), *outputs, Input(job, "data"), prevent_initial_call=True)
    def step(order: Any) -> list[Any]:
        number = order.get("number") if isinstance(order, dict) else None
        try:
            reply, contents = _step(study, order, workbench)
        except Exception as error:
            reply, contents = explanation(error)[1], [no_update] * len(outputs)
        return [{"number": number, **reply}, *contents]

    # Dash holds this back until `step` has ended, so the page also learns of a lost request.
    tell_page(app, "stepEnded", Input(job, "data"), Input(answer, "data"))
    study.add_callbacks(app)


def _step(study: Study[Any], job: Any, workbench: Workbench) -> tuple[dict[str, Any], list[Any]]:
    parts = ("scenario", "screen", "look")
    if not (isinstance(job, dict) and all(isinstance(job.get(part), dict) for part in parts)):
        raise InputError("The job must be a JSON object with a scenario, a screen and a look.")
    screen = {key: str(job["screen"].get(key, usual)) for key, usual in SCREEN_KEYS.items()}
    with workbench.task():
        scenario = Scenario(**job["scenario"])
    known = whole(job.get("steps", 0), "steps", least=0)
    started, replayed = time.monotonic(), 0.0
    steps, is_done = 0, True
    for result in _results(study, scenario, screen, workbench):
        steps, spent = steps + 1, time.monotonic() - started
        if steps <= known:
            replayed = spent
        # Going on for as long as the replay took bounds the waste, even if the cache fails.
        elif study.share_done(result) < 1 and spent - replayed >= max(_LEAST_SECONDS, replayed):
            is_done = False
            break
    reply = {
        "steps": steps,
        "done": is_done,
        "share": study.share_done(result),
        "warnings": list(study.warnings(result)),
        "chosen": study.chosen(result),
    }
    with workbench.task():
        return reply, study.contents(result, Look.of_page(job["look"], scenario, screen))


def _results(
    study: Study[Any], scenario: Scenario, screen: Mapping[str, str], workbench: Workbench
) -> Iterator[Any]:
    """Each step queues anew, with a time budget of its own."""
    task: Task

    def solve(case: Scenario) -> Solution:
        return task.solve(case)

    try:
        with workbench.task() as task:
            results = iter(study.steps(scenario, screen, solve))
            result = next(results)
        while result is not None:
            yield result
            with workbench.task() as task:
                result = next(results, None)
    except InputError as error:
        if study.sets and error.key == study.sets:  # that key's own box is not at fault
            raise InputError(f"A value in the list fails: {error.reason}") from None
        raise
