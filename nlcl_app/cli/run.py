"""`nlcl run`: solve one scenario and write it out."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from nlcl_app.cli.common import (
    command_limits,
    progress_bar,
    read_keys,
    say,
    split_assignment,
    write_output,
)
from nlcl_app.exports import EXTENSIONS, Request, Writer, subjects_with, write_export
from nlcl_core import Scenario, Solution
from nlcl_core.base import (
    InputError,
    one_of,
    quoted,
    read_bytes,
)
from nlcl_core.measured import parse_profile
from nlcl_core.scenario import SCREEN_KEYS, assign, time_in


def run_command(options: argparse.Namespace) -> int:
    try:
        with command_limits(options.limit):
            return _run(options)
    except InputError as error:
        if error.key in ("jam_density", "unit_length"):
            raise InputError(f"--{error.key.replace('_', '-')} {error.reason}") from None
        raise


class _RememberedRuns:
    """Solves each scenario once, with a progress bar, and remembers the runs."""

    def __init__(self) -> None:
        self.runs: dict[Scenario, Solution] = {}

    def solve(self, scenario: Scenario) -> Solution:
        if scenario not in self.runs:
            with progress_bar(scenario.model) as advance:
                self.runs[scenario] = scenario.solve(progress=advance)
        return self.runs[scenario]

    def checkpoint(self) -> None:
        """Nothing else waits for its turn."""


def _run(options: argparse.Namespace) -> int:
    extension = Path(options.output).suffix.removeprefix(".") if options.output else "csv"
    extension = one_of(extension, "the output's extension", EXTENSIONS)
    values, screen = _keys(options)
    scenario, solver = _scenario(options, values), _RememberedRuns()
    if options.time is not None:
        screen["t"] = repr(time_in(scenario, options.time, "--time"))
    studies = _study_writers() if options.view else []
    subject = _subject(options, extension, screen, studies)
    wish: dict[str, Any] = {"screen": screen} if options.view else {"t": screen.get("t")}
    wish |= {
        "subject": subject,
        "real_units": options.real_units,
        "with_warnings": options.with_warnings,
    }
    request = Request.from_screen(scenario, wish, solver)
    write = partial(write_export, request, subject, extension, studies=studies)
    if not write_output(options.output, write):
        return 1
    for warning in request.all_warnings():
        say(f"warning: {warning}")
    return 3 if any(run.stopped_at is not None for run in solver.runs.values()) else 0


def _study_writers() -> list[Writer]:
    from nlcl_app.studies import study_writers  # it imports Dash, which is slow

    return study_writers()


def _subject(
    options: argparse.Namespace, extension: str, screen: dict[str, str], studies: list[Writer]
) -> str:
    usual = EXTENSIONS[extension]
    if not options.view:
        if options.subject or extension == "tex":
            raise InputError("--subject and a .tex file belong to a view. Give --view too.")
        return "run" if options.all_frames and usual == "moment" else usual
    if options.all_frames:
        raise InputError("--all-frames does not go with --view. Space–time's table has them all.")
    subject: str = options.subject or screen.get("view", SCREEN_KEYS["view"])
    if subject == "measured":
        raise InputError("A link holds no recording. Give the recording to `nlcl fit`.", "view")
    subject = one_of(subject, "--subject" if options.subject else "view", subjects_with(studies))
    if extension in ("html", "gif") and subject != "compare":
        raise InputError(f"Only Compare has an animation, and this is {quoted(subject)}.", "view")
    return subject


def _keys(options: argparse.Namespace) -> tuple[dict[str, Any], dict[str, str]]:
    """The scenario's keys, and with --view the screen's."""
    values, screen = read_keys(options.scenario) if options.scenario else ({}, {})
    screen = screen if options.view else {}
    for key, value in map(split_assignment, options.set):
        if options.view and key in SCREEN_KEYS:
            screen[key] = value.strip()
        else:
            assign(values, key, value)
    return values, screen


def _scenario(options: argparse.Namespace, values: dict[str, Any]) -> Scenario:
    if not options.initial:
        if options.jam_density or options.unit_length:
            raise InputError("--jam-density and --unit-length scale a profile. Give --initial too.")
        return Scenario(**values)
    reading = parse_profile(read_bytes(options.initial))
    points = reading.scaled(options.jam_density, options.unit_length)
    scenario = Scenario(**{**values, "initial": points})
    for note in reading.notes:
        say(note)
    if points[0][0] < scenario.x_min or points[-1][0] > scenario.x_max:
        say(
            f"warning: The profile spans [{points[0][0]:g}, {points[-1][0]:g}], and is cut off at "
            f"the window [{scenario.x_min:g}, {scenario.x_max:g}]. Set x_min and x_max to keep it."
        )
    return scenario
