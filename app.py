"""`python app.py` and `gunicorn app:server` both serve the dashboard."""

import sys

if __name__ == "__main__":
    from nlcl_app.cli import main

    sys.exit(main(["serve", *sys.argv[1:]]))
else:
    from nlcl_app.server import create_server

    server = create_server()
