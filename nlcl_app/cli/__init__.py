"""The `nlcl` command, one file a subcommand. Importing this loads no numpy."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version

from nlcl_app.cli.fit_arguments import add_fit_arguments
from nlcl_app.cli.serve import hold_blas_to_one_thread, serve


def main(arguments: Sequence[str] | None = None) -> int:
    """Exits with 2 on bad input, 1 if the output cannot be written, and 3 if the run blew up."""
    options = _parser().parse_args(arguments)
    hold_blas_to_one_thread()
    try:
        if options.command == "serve":
            serve(options.host, options.port)
            return 0
        if options.command == "fit":
            from nlcl_app.cli.fit import fit_command

            return fit_command(options)
        from nlcl_app.cli.run import run_command

        return run_command(options)
    except ValueError as error:
        print(f"nlcl: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        remedies = {"run": " Use a larger dx or fewer frames.", "fit": " Crop the recording."}
        print(f"nlcl: Out of memory.{remedies.get(options.command, '')}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as in `nlcl run | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130


def _version() -> str:
    try:
        return f"nlcl {version('nlcl')}"
    except PackageNotFoundError:
        return "nlcl, from a clone"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nlcl", description="Traffic in which drivers look ahead.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(dest="command", required=True)

    serving = commands.add_parser("serve", help="serve the dashboard", allow_abbrev=False)
    serving.add_argument("--host", default="127.0.0.1", help="default: this machine only")
    serving.add_argument("--port", type=int, default=8050, help="default: 8050")

    running = commands.add_parser("run", help="solve one scenario", allow_abbrev=False)
    add = running.add_argument
    add("scenario", nargs="?", metavar="SCENARIO_FILE", help="TOML or JSON, or a dashboard's link")
    add(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a scenario key or a part of one, as in parameters.vmax=0.8; with --view, "
        "also a key of the screen, as in width=column",
    )
    add("--initial", metavar="PROFILE_FILE", help="the initial density: CSV, TSV, text or xlsx")
    add("--jam-density", metavar="NUMBER", help="the density in the profile that counts as 1")
    add("--unit-length", metavar="NUMBER", help="the length in the profile that counts as 1")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="a .csv, .dat, .tex, .npz, .svg, .png, .pdf, .html, .gif, .py, .toml or .json file "
        "(default: print CSV)",
    )
    add("--view", action="store_true", help="write the figure or table of the link's view")
    add("--subject", metavar="NAME", help="with --view: cars, sweep-curves, road or counter")
    add("--real-units", action="store_true", help="write a table in the scenario's units")
    add("--with-warnings", action="store_true", help="give a table a column for any warnings")
    moment = running.add_mutually_exclusive_group()
    moment.add_argument("--time", metavar="T", help="the frame nearest to T, in place of the last")
    moment.add_argument("--all-frames", action="store_true", help="every frame, in .csv and .dat")
    add("--limit", action="append", default=[], metavar="NAME=SIZE", help="raise a size limit")

    add_fit_arguments(
        commands.add_parser("fit", help="fit a model to a recording", allow_abbrev=False)
    )
    return parser
