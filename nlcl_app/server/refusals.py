"""Why a request failed, in the form that assets/js/data/api.js reads."""

import logging
from typing import Any

from flask import request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from nlcl_app.workbench import BusyError
from nlcl_core.base import InputError

log = logging.getLogger("nlcl")


def explanation(error: Exception) -> tuple[int, dict[str, Any]]:
    if isinstance(error, InputError):
        cause = {"key": error.key, "position": error.position, "unknownName": error.unknown_name}
        return 400, {"error": error.reason, **cause}
    if isinstance(error, BusyError):
        return 503, {"error": "The server is busy.", "busy": True}
    if isinstance(error, RequestEntityTooLarge):
        megabytes = (request.max_content_length or 0) / 1e6
        return 413, {"error": f"This is too large. The server takes up to {megabytes:g} MB."}
    if isinstance(error, HTTPException):
        return error.code or 400, {"error": error.name}
    log.error("A request failed", exc_info=error)
    return 500, {"error": "The server failed on this request. Its log has the cause."}
