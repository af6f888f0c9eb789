"""Every file that a user can take away. The dashboard and `nlcl run` both come through here."""

from typing import BinaryIO

from nlcl_app.exports import script, subjects
from nlcl_app.exports.request import Request, as_list
from nlcl_app.exports.tables import write_table
from nlcl_core.base import one_of
from nlcl_core.scenario import to_json, to_toml, write_run

__all__ = ["EXTENSIONS", "MEDIA_TYPES", "Request", "as_list", "write_export"]

MEDIA_TYPES = {
    "csv": "text/csv",
    "dat": "text/plain",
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


def write_export(request: Request, subject: object, extension: str, file: BinaryIO) -> None:
    """`subject` chooses among the tables and figures; each other format has only one content."""
    # matplotlib and Plotly are slow to import, so only the formats that need them do.
    match extension:
        case "csv" | "dat":
            table = subjects.TABLES[one_of(subject, "subject", subjects.TABLES)](request)
            write_table(table, "," if extension == "csv" else " ", file, request.checkpoint)
        case "svg" | "png" | "pdf":
            from nlcl_app.exports.figures import FIGURES, save_figure

            save_figure(FIGURES[one_of(subject, "subject", FIGURES)](request), extension, file)
        case "gif":
            from nlcl_app.exports.gif import write_gif

            write_gif(request, file)
        case "html":
            from nlcl_app.exports.animation import standalone_page

            file.write(standalone_page(request).encode())
        case "npz":
            write_run(request.solve(request.scenario), file)
        case "py":
            file.write(script.reproducing_script(request).encode())
        case "toml":
            file.write(to_toml(request.scenario.to_dict()).encode())
        case "json":
            file.write(to_json(request.scenario.to_dict()).encode())
