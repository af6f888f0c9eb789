"""The page: its layout, views, widgets, presets and lessons."""

from nlcl_app.page.layout import INDEX, page
from nlcl_app.page.lessons import load_lessons

__all__ = ["INDEX", "load_lessons", "page"]
