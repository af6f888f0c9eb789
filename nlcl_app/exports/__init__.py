"""Every file that a user can take away. The dashboard and `nlcl run` both come through here."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple

from nlcl_app.exports import script, subjects
from nlcl_app.exports.measured import MEASURED_FORMATS, write_measured
from nlcl_app.exports.request import Request
from nlcl_app.exports.subjects import Columns
from nlcl_app.exports.tables import write_table
from nlcl_core.base import InputError, one_of, quoted
from nlcl_core.scenario import to_json, to_toml, write_run

__all__ = [
    "EXTENSIONS",
    "MEASURED_FORMATS",
    "MEDIA_TYPES",
    "Columns",
    "Request",
    "Writer",
    "subjects_with",
    "write_export",
    "write_measured",
]

MEDIA_TYPES = {
    "csv": "text/csv",
    "dat": "text/plain",
    "tex": "application/x-tex",
    "npz": "application/zip",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "html": "text/html",
    "gif": "image/gif",
    "py": "text/x-python",
    "toml": "application/toml",
    "json": "application/json",
}
# What `nlcl run` writes for each extension.
EXTENSIONS = {**dict.fromkeys(MEDIA_TYPES, "compare"), "csv": "moment", "dat": "moment"}


class Writer(NamedTuple):
    """A download that a study brings along."""

    kind: str  # "table", "figure" or "latex"
    subject: str
    make: Callable[[Request], Any]


def subjects_with(studies: Sequence[Writer]) -> list[str]:
    return list(dict.fromkeys([*subjects.TABLES, *(writer.subject for writer in studies)]))


def write_export(
    request: Request, subject: object, extension: str, file: BinaryIO, studies: Sequence[Writer]
) -> None:
    """`subject` chooses among the tables and figures; each other format has only one content."""
    if request.real_units and not request.scales.real:
        raise InputError("A table in real units needs to know what 1 stands for.", "units")
    # matplotlib and Plotly are slow to import, so only the formats that need them do.
    match extension:
        case "csv" | "dat":
            tables = subjects.TABLES | _of_kind("table", studies)
            table = subjects.table_of(request, tables[one_of(subject, "subject", tables)](request))
            warnings = request.all_warnings() if request.with_warnings else ()
            write_table(
                table, "," if extension == "csv" else " ", file, request.checkpoint, warnings
            )
        case "tex":
            tabular = _chosen(_of_kind("latex", studies), subject, "LaTeX table")
            file.write(tabular(request).encode())
        case "svg" | "png" | "pdf":
            from nlcl_app.exports.figures import FIGURES, write_figure

            draw = _chosen(FIGURES | _of_kind("figure", studies), subject, "figure")
            write_figure(lambda: draw(request), extension, file)
        case "gif":
            from nlcl_app.exports.figures.gif import write_gif

            write_gif(request, file)
        case "html":
            from nlcl_app.exports.standalone import standalone_page

            file.write(standalone_page(request).encode())
        case "npz":
            write_run(request.solve(request.scenario), file)
        case "py":
            file.write(script.reproducing_script(request).encode())
        case "toml":
            file.write(to_toml(request.scenario.to_dict()).encode())
        case "json":
            file.write(to_json(request.scenario.to_dict()).encode())


def _of_kind(kind: str, studies: Sequence[Writer]) -> dict[str, Callable[[Request], Any]]:
    return {writer.subject: writer.make for writer in studies if writer.kind == kind}


def _chosen(
    writers: Mapping[str, Callable[[Request], Any]], subject: object, what: str
) -> Callable[[Request], Any]:
    if not (isinstance(subject, str) and subject in writers):
        raise InputError(f"{quoted(subject)} has no {what}. These have: {', '.join(writers)}.")
    return writers[subject]
