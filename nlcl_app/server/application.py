"""Putting the server together: a Dash app, and Flask routes beside it for the packed frames."""

import hashlib
import logging
import mimetypes
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dash import jupyter_dash
from flask import Flask, Response, jsonify, request

import nlcl_core
from nlcl_app.page import load_lessons, page
from nlcl_app.page.properties import connect_properties
from nlcl_app.page.views import FIRST_VIEWS, LAST_VIEWS, users_views
from nlcl_app.paths import ASSETS
from nlcl_app.server.callbacks import add_workbench
from nlcl_app.server.dashboard import Dashboard
from nlcl_app.server.memory import settle_memory
from nlcl_app.server.responses import add_response_rules, under_prefix
from nlcl_app.server.routes import create_api
from nlcl_app.server.steps import connect_study
from nlcl_app.settings import Settings
from nlcl_app.studies import STUDIES, study_writers

VIEWS = {
    view.name: view for view in (*FIRST_VIEWS, *(study.view() for study in STUDIES), *LAST_VIEWS)
}


def create_server(settings: Settings | None = None) -> Flask:
    server: Flask = build_app(settings).server
    return server


def build_app(
    settings: Settings | None = None, views: Mapping[str, Any] | None = None
) -> Dashboard:
    settings = settings or Settings.from_environment()
    theirs = [] if views is None else users_views(views, [*VIEWS.values()])
    lessons = load_lessons(settings.lessons_dir)
    layout = page(settings, lessons, [*VIEWS.values(), *theirs])

    server, build = _flask(), _build_id()
    workbench = add_workbench(server, settings)
    server.register_blueprint(create_api(workbench, build, lessons, study_writers()))
    app = Dashboard(server, layout, settings.url_prefix, build)
    connect_properties(app)
    for study in STUDIES:
        connect_study(app, study, workbench)
    if not theirs:
        app.mark_as_standard()
    server.config["MAX_CONTENT_LENGTH"] = int(settings.limits["file_bytes"])
    add_response_rules(app, settings.embed_origins)
    server.wsgi_app = under_prefix(server.wsgi_app, settings.url_prefix)  # type: ignore[assignment]
    if not jupyter_dash.active:  # a notebook's process is not ours to tune
        _settle_process(settings)
    return app


def _flask() -> Flask:
    mimetypes.add_type("text/javascript", ".js")  # Windows may say otherwise, and modules refuse
    server = Flask(__name__, static_folder=None)
    server.json.sort_keys = False  # type: ignore[attr-defined]  # own sliders keep their order

    @server.get("/healthz")
    def health() -> Response:
        return jsonify(status="ok")

    @server.before_request
    def refuse_unknown_paths() -> Response | None:
        is_unknown = (
            request.url_rule and request.url_rule.rule == "/<path:path>"
        )  # Dash's catch-all
        # Returned, since Dash's debugger would turn a raised 404 into a 500.
        return Response("Not found", 404, mimetype="text/plain") if is_unknown else None

    return server


def _settle_process(settings: Settings) -> None:
    _log_to_stderr()
    # In a container the cache may be the only folder in which matplotlib can list its fonts.
    os.environ.setdefault("MPLCONFIGDIR", str(settings.cache_dir / "matplotlib"))
    settle_memory()


def _build_id() -> str:
    digest = hashlib.sha256()
    for folder in (ASSETS, Path(__file__).parents[1], Path(nlcl_core.__file__).parent):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".js", ".css", ".svg"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def _log_to_stderr() -> None:
    log = logging.getLogger("nlcl")
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(
            logging.Formatter("[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s")
        )
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        log.propagate = False
