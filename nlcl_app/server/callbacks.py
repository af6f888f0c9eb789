"""What a user's callbacks get from the server: cached runs, and a place for their refusals."""

import random
import time
from functools import cache

from dash import set_props
from flask import Flask, current_app, has_app_context

from nlcl_app.page.properties import REFUSAL
from nlcl_app.server.refusals import explanation
from nlcl_app.settings import Settings
from nlcl_app.workbench import BusyError, Results, Workbench
from nlcl_core import Scenario, Solution
from nlcl_core.base import InputError

_PATIENCE_SECONDS = 30.0


def add_workbench(server: Flask, settings: Settings) -> Workbench:
    workbench = server.extensions["nlcl"] = Workbench(settings, Results(server, settings))
    return workbench


def solve_in_turn(scenario: Scenario) -> Solution:
    """On the workbench of the app whose callback is running."""
    if not isinstance(scenario, Scenario):
        raise TypeError("cached_solve takes a Scenario, as in cached_solve(Scenario(**keys)).")
    is_served = has_app_context() and "nlcl" in current_app.extensions
    workbench = current_app.extensions["nlcl"] if is_served else _workbench_without_server()
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            with workbench.task() as task:
                run: Solution = task.solve(scenario)
                return run
        except BusyError:  # Dash, unlike our scripts, would not ask again
            if time.monotonic() > deadline:
                raise
            time.sleep(random.uniform(0.1, 0.5))


@cache
def _workbench_without_server() -> Workbench:
    return add_workbench(Flask(__name__), Settings.from_environment())


def show_refusal(error: Exception) -> None:
    """Bad input and limits go to the page's message line. Any other error is Dash's to report."""
    if not isinstance(error, InputError | BusyError):
        raise error
    set_props(REFUSAL, {"data": explanation(error)[1]})
