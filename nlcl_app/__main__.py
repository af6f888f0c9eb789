import sys

from nlcl_app.cli import main

sys.exit(main())
