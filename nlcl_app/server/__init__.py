"""The server: its routes, its responses, and packing numbers for the browser."""

from nlcl_app.server.application import build_app, create_server
from nlcl_app.server.callbacks import solve_in_turn

__all__ = ["build_app", "create_server", "solve_in_turn"]
