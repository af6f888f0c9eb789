"""The arguments of `nlcl fit`, apart from the command so that --help loads no numpy."""

import argparse


def add_fit_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the recording").add_argument
    add("file", metavar="FILE", help="a matrix, a table from detectors, or trajectories")
    add("--x", metavar="UNIT", help='of the positions, such as km; or a spacing, such as "20 ft"')
    add("--t", metavar="UNIT", help='of the times, such as min; or a spacing, such as "5 s"')
    add("--density", metavar="UNIT", help="such as veh/km")
    add("--flow", metavar="UNIT", help="such as veh/h")
    add("--speed", metavar="UNIT", help="such as km/h")
    add("--rows", metavar="places|times", help="what the rows of a matrix are")
    add("--direction", metavar="decreasing", help="if cars drive towards lower positions")
    add("--column", action="append", default=[], metavar="ROLE=HEADING", help="as in time=Zeit")
    add("--crop-x", nargs=2, metavar=("FROM", "TO"), help="in m")
    add("--crop-t", nargs=2, metavar=("FROM", "TO"), help="in s")

    add = parser.add_argument_group("the fit").add_argument
    add("--scenario", metavar="FILE", help="the laws and the kernel: TOML, JSON or a link")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a scenario key")
    add(
        "--vary",
        action="append",
        metavar="NAME",
        help="eta, epsilon, alpha, speed, jam_density or an own parameter; once for each "
        "(default: eta, epsilon if a law uses it, speed and jam_density)",
    )
    add("--hold-out", default="0.5", metavar="SHARE", help="the later part, kept for judging")
    add("--limit", action="append", default=[], metavar="NAME=SIZE", help="raise a size limit")

    add = parser.add_argument_group("the output, beside the printed report").add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="the fitted scenario (.toml, .json), the densities (.csv, .dat), a figure (.pdf, "
        ".svg, .png) or the report (.txt)",
    )
    add("--place", metavar="X", help="where the figure shows the density over time, in m")
    add("--width", default="full", choices=("full", "column"), help="of the figure")
    add("--with-warnings", action="store_true", help="give a table a column for any warnings")
