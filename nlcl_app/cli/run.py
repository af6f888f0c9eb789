"""`nlcl run`: solve one scenario and write it out."""

import argparse
import signal
import sys
from functools import cache
from pathlib import Path
from typing import Any

from tqdm import tqdm

from nlcl_app.exports import EXTENSIONS, Request, write_export
from nlcl_app.settings import parse_limits
from nlcl_core import Scenario, Solution, limits
from nlcl_core.base import InputError, TooLargeError, one_of, quoted, read_bytes, replacing, within
from nlcl_core.measured import parse_profile
from nlcl_core.scenario import decode_link, load_keys


def run_command(options: argparse.Namespace) -> int:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that a part file is removed
    try:
        with limits(**parse_limits(options.limit)):
            return _run(options)
    except TooLargeError as error:
        raise InputError(f"{error} Or raise the limit with --limit NAME=SIZE.") from None
    except InputError as error:
        if error.key in ("jam_density", "unit_length"):
            raise InputError(f"--{error.key.replace('_', '-')} {error.reason}") from None
        raise


def _run(options: argparse.Namespace) -> int:
    extension = Path(options.output).suffix.removeprefix(".") if options.output else "csv"
    extension = one_of(extension, "the output's extension", EXTENSIONS)
    scenario = _scenario(options)
    t = None if options.time is None else within(options.time, "--time", 0, scenario.t_end)
    runs: list[Solution] = []

    @cache
    def solve(case: Scenario) -> Solution:
        runs.append(_solve_with_bar(case))
        return runs[-1]

    request = Request(scenario, solve=solve, t=t)
    subject = EXTENSIONS[extension]
    if options.all_frames and subject == "moment":
        subject = "run"
    if not options.output:
        write_export(request, subject, extension, sys.stdout.buffer)
        sys.stdout.flush()
    else:
        try:
            with replacing(options.output) as file:
                write_export(request, subject, extension, file)
        except OSError as error:
            _say(f"Cannot write {options.output}: {error.strerror}.")
            return 1
    for warning in dict.fromkeys(warning for run in runs for warning in run.warnings):
        _say(f"warning: {warning}")
    return 3 if any(run.stopped_at is not None for run in runs) else 0


def _say(text: str) -> None:
    print(f"nlcl: {text}", file=sys.stderr)


def _scenario(options: argparse.Namespace) -> Scenario:
    values: dict[str, Any] = {}
    if source := options.scenario:
        is_link = source.startswith(("http://", "https://"))  # it is read, never fetched
        values = decode_link(source) if is_link else load_keys(source)
    for assignment in options.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, as in eta=0.2, not {quoted(assignment)}.")
        values[key.strip()] = value
    if not options.initial:
        if options.jam_density or options.unit_length:
            raise InputError("--jam-density and --unit-length scale a profile. Give --initial too.")
        return Scenario(**values)
    reading = parse_profile(read_bytes(options.initial))
    points = reading.scaled(options.jam_density, options.unit_length)
    scenario = Scenario(**{**values, "initial": points})
    for note in reading.notes:
        _say(note)
    if points[0][0] < scenario.x_min or points[-1][0] > scenario.x_max:
        _say(
            f"warning: The profile spans [{points[0][0]:g}, {points[-1][0]:g}], and is cut off at "
            f"the window [{scenario.x_min:g}, {scenario.x_max:g}]. Set x_min and x_max to keep it."
        )
    return scenario


def _solve_with_bar(scenario: Scenario) -> Solution:
    layout = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"
    with tqdm(total=1.0, desc=scenario.model, bar_format=layout, delay=1, disable=None) as bar:

        def advance(done: float) -> None:
            bar.update(max(done - bar.n, 0))

        return scenario.solve(progress=advance)
