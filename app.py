"""`python app.py` and `gunicorn app:server` serve the dashboard; `from app import app` gives it."""

import sys

if __name__ == "__main__":
    from nlcl_app.cli import main

    sys.exit(main(["serve", *sys.argv[1:]]))
else:
    from nlcl_app import create_app

    app = create_app()
    server = app.server
