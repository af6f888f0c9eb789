import argparse
import importlib
import os
import platform

from nlcl_app.cli.serve import hold_blas_to_one_thread

PARTS = ("speed", "batches", "accuracy", "fit", "roads", "screen", "drags", "load")

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("part", nargs="?", choices=PARTS, help="default: all, in about twenty minutes")
chosen = parser.parse_args().part
hold_blas_to_one_thread()  # before numpy is loaded, as on the server
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for part in [chosen] if chosen else PARTS:
    importlib.import_module(f"benchmarks.{part}").report()
