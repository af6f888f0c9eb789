"""`nlcl fit`: fit a model to a recording, and report how it fares against the baselines."""

import argparse
import math
import re
import shlex
from pathlib import Path
from typing import BinaryIO

from nlcl_app.cli.common import (
    command_limits,
    progress_bar,
    read_keys,
    say,
    split_assignment,
    write_output,
)
from nlcl_app.exports import MEASURED_FORMATS, write_measured
from nlcl_core import Scenario
from nlcl_core.base import InputError, finite, one_of, quoted
from nlcl_core.measured import HINTS, Traffic, find_undercount, read_traffic
from nlcl_core.scenario import assign
from nlcl_core.studies import fit

_ARGUMENT = re.compile(rf'\b({"|".join(HINTS)})="([^"]*)"(?:,(?= \w+="))?')
_COLUMNS = re.compile(r'columns=\{(".*?")\}')
_COLUMN = re.compile(r'"(\w+)": "(.*?)"(?:, |$)')


def fit_command(options: argparse.Namespace) -> int:
    with command_limits(options.limit):
        try:
            return _fit(options)
        except InputError as error:
            raise type(error)(_with_flags(error)) from None


def _fit(options: argparse.Namespace) -> int:
    # All that can be refused is, before the long wait.
    extension = Path(options.output).suffix.removeprefix(".") if options.output else "txt"
    extension = one_of(extension, "the output's extension", (*MEASURED_FORMATS, "txt"))
    place = None if options.place is None else finite(options.place, "--place")
    if options.output and not Path(options.output).absolute().parent.is_dir():
        say(f"Cannot write {options.output}: its folder does not exist.")
        return 1
    if options.output and Path(options.output).resolve() == Path(options.file).resolve():
        raise InputError("The output would replace the recording. Give it another name.")
    keys = read_keys(options.scenario)[0] if options.scenario else {}
    for assignment in options.set:
        assign(keys, *split_assignment(assignment))
    scenario, traffic = Scenario(**keys), _traffic(options)
    vary = options.vary and [name for names in options.vary for name in names.split(",")]
    with progress_bar("fitting") as advance:
        result = fit(traffic, scenario, vary=vary, hold_out=options.hold_out, progress=advance)

    def write_report(file: BinaryIO) -> None:
        file.write(f"{result}\n".encode())

    def write_other(file: BinaryIO) -> None:
        write_measured(
            result,
            extension,
            file,
            place=place,
            width=options.width,
            with_warnings=options.with_warnings,
        )

    write = write_report if extension == "txt" else write_other
    is_written = not options.output or write_output(options.output, write)
    write_output(None, write_report)
    return 1 if not is_written else 0 if math.isfinite(result.error["model"]) else 3


def _traffic(options: argparse.Namespace) -> Traffic:
    columns = {}
    for text in options.column:
        role, equals, heading = text.partition("=")
        if not equals:
            raise InputError(f"--column takes ROLE=HEADING, as in time=Zeit, not {quoted(text)}.")
        columns[role] = heading or None
    hints = {name: getattr(options, name) for name in HINTS if name != "columns"}
    traffic = read_traffic(options.file, columns=columns, **hints)
    for axis, ends in (("x", options.crop_x), ("t", options.crop_t)):
        try:
            traffic = traffic.crop(**{axis: ends})
        except InputError as error:
            raise InputError(error.reason, f"--crop-{axis}") from None
    x, t = traffic.x, traffic.t
    for note in traffic.notes:
        say(note)
    say(f"{len(x)} places from {x[0]:g} to {x[-1]:g} m.")
    say(f"{len(t)} times from {t[0]:g} to {t[-1]:g} s.")
    if undercount := find_undercount(traffic):
        flags = [f"--crop-{axis} {a:.10g} {b:.10g}" for axis, (a, b) in undercount.crop.items()]
        say(f"warning: {undercount.warning} That is {' '.join(flags)}.")
    return traffic


def _with_flags(error: InputError) -> str:
    """The core's messages name Python's arguments."""
    text = _ARGUMENT.sub(lambda given: f"--{given[1]} {shlex.quote(given[2])}", error.reason)
    text = _COLUMNS.sub(_as_column_flags, text)
    flags = {name: f"--{name}" for name in (*HINTS, "vary")}
    flags |= {"columns": "--column", "hold_out": "--hold-out"}
    return f"{flags.get(error.key, error.key)}: {text}" if error.key else text


def _as_column_flags(argument: re.Match[str]) -> str:
    pairs = _COLUMN.findall(argument[1])
    return " ".join(f"--column {shlex.quote(f'{role}={heading}')}" for role, heading in pairs)
