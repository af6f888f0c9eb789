"""The server: its routes, its responses, and packing numbers for the browser."""

from nlcl_app.server.application import create_server

__all__ = ["create_server"]
