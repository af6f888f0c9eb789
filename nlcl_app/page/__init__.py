"""The page: its layout, views, widgets, presets and lessons."""

from nlcl_app.page.layout import page
from nlcl_app.page.lessons import load_lessons

__all__ = ["load_lessons", "page"]
