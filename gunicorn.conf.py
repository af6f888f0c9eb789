"""gunicorn reads this by itself, so `gunicorn app:server` runs as `nlcl serve` does."""

from nlcl_app.cli.serve import gunicorn_options, hold_blas_to_one_thread
from nlcl_app.settings import Settings

hold_blas_to_one_thread()
bind = "127.0.0.1:8050"
globals().update(gunicorn_options(Settings.from_environment()))
