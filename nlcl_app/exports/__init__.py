"""Every file that a user can take away. The dashboard and `nlcl run` both come through here."""

from collections.abc import Mapping
from typing import BinaryIO, TypeVar

from nlcl_app.exports import script, subjects
from nlcl_app.exports.latex import LATEX_TABLES
from nlcl_app.exports.measured import MEASURED_FORMATS, write_measured
from nlcl_app.exports.request import Request, as_list
from nlcl_app.exports.tables import write_table
from nlcl_core.base import InputError, quoted
from nlcl_core.scenario import to_json, to_toml, write_run

__all__ = [
    "EXTENSIONS",
    "MEASURED_FORMATS",
    "MEDIA_TYPES",
    "SUBJECTS",
    "Request",
    "as_list",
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
SUBJECTS = tuple(subjects.TABLES)  # every figure has a table
_Writer = TypeVar("_Writer")


def write_export(request: Request, subject: object, extension: str, file: BinaryIO) -> None:
    """`subject` chooses among the tables and figures; each other format has only one content."""
    if request.real_units and not request.scales.real:
        raise InputError("A table in real units needs to know what 1 stands for.", "units")
    # matplotlib and Plotly are slow to import, so only the formats that need them do.
    match extension:
        case "csv" | "dat":
            table = subjects.table_of(request, subject)
            write_table(table, "," if extension == "csv" else " ", file, request.checkpoint)
        case "tex":
            file.write(_chosen(LATEX_TABLES, subject, "LaTeX table")(request).encode())
        case "svg" | "png" | "pdf":
            from nlcl_app.exports.figures import FIGURES, write_figure

            draw = _chosen(FIGURES, subject, "figure")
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


def _chosen(writers: Mapping[str, _Writer], subject: object, what: str) -> _Writer:
    if not (isinstance(subject, str) and subject in writers):
        raise InputError(f"{quoted(subject)} has no {what}. These have: {', '.join(writers)}.")
    return writers[subject]
