"""Putting the server together: Dash serves the page, and Flask routes beside it the numbers."""

import hashlib
import logging
import mimetypes
import os
from pathlib import Path
from urllib.parse import quote

from dash import ClientsideFunction, Dash, Input
from flask import Flask, Response, abort, jsonify, request

import nlcl_app
import nlcl_core
from nlcl_app.page import INDEX, load_lessons, page
from nlcl_app.paths import ASSETS, PLOTLY_BUNDLE
from nlcl_app.server.memory import settle_memory
from nlcl_app.server.responses import add_response_rules, under_prefix
from nlcl_app.server.routes import create_api
from nlcl_app.settings import Settings
from nlcl_app.workbench import Results, Workbench


def create_server(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    _log_to_stderr()
    # In a container the cache may be the only folder in which matplotlib can list its fonts.
    os.environ.setdefault("MPLCONFIGDIR", str(settings.cache_dir / "matplotlib"))
    mimetypes.add_type("text/javascript", ".js")  # Windows may say otherwise, and modules refuse
    server, build = Flask(__name__, static_folder=None), _build_id()
    server.register_blueprint(create_api(Workbench(settings, Results(server, settings)), build))

    @server.get("/healthz")
    def health() -> Response:
        return jsonify(status="ok")

    @server.before_request
    def refuse_unknown_paths() -> None:
        if request.url_rule and request.url_rule.rule == "/<path:path>":  # Dash's catch-all
            abort(404)

    dashboard = _dashboard(server, settings, build)
    server.config["MAX_CONTENT_LENGTH"] = int(settings.limits["file_bytes"])
    add_response_rules(server, dashboard.csp_hashes(), settings.embed_origins)
    server.wsgi_app = under_prefix(server.wsgi_app, settings.url_prefix)  # type: ignore[assignment]
    settle_memory()
    return server


def _dashboard(server: Flask, settings: Settings, build: str) -> Dash:
    # The build is part of the assets' address, so browsers may keep them for good.
    assets = f"{settings.url_prefix}assets/{build}/"

    def listed(pattern: str) -> list[str]:
        return sorted(assets + path.relative_to(ASSETS).as_posix() for path in ASSETS.glob(pattern))

    # Inline, or the browser would ask for the icon again whenever the address changes.
    icon = quote((ASSETS / "icon.svg").read_text(encoding="utf-8"))
    head = [f'<link rel="icon" href="data:image/svg+xml,{icon}">']
    head += [f'<link rel="modulepreload" href="{url}">' for url in listed("js/**/*.js")]
    dashboard = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="nlcl · traffic that looks ahead",
        update_title="",
        index_string=INDEX.replace("{head}", "\n".join(head)),
        routes_pathname_prefix="/",
        requests_pathname_prefix=settings.url_prefix,
        assets_folder=str(ASSETS),
        assets_url_path=f"assets/{build}",
        include_assets_files=False,
        external_scripts=[assets + PLOTLY_BUNDLE, assets + "components.js"],
        external_stylesheets=[*listed("css/*.css")],
        add_log_handler=False,
    )
    dashboard.layout = page(settings, load_lessons(settings.lessons_dir))
    start = ClientsideFunction("nlcl", "start")
    dashboard.clientside_callback(start, Input("config", "data"))  # type: ignore[no-untyped-call]
    return dashboard


def _build_id() -> str:
    digest = hashlib.sha256()
    for folder in (ASSETS, Path(nlcl_app.__file__).parent, Path(nlcl_core.__file__).parent):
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
