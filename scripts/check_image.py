"""Builds the Dockerfile with buildah, runs it and checks it. It needs root, but no Docker engine.

    .venv/bin/python -m scripts.check_image [--base IMAGE | --stand-in]

Where no image can be pulled, --stand-in makes a base with debootstrap and installs from wheels.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from harness.browser import launch
from harness.client import fetch
from harness.servers import ROOT, Process, wait_until


def run(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True).strip()


def require(holds: object, claim: str) -> None:
    print("ok    " if holds else "FAILED", claim, flush=True)
    if not holds:
        sys.exit(1)


def make_stand_in(buildah: list[str], folder: Path) -> list[str]:
    """The build options for a minimal Debian with Python, and a folder of wheels."""
    system, wheels = folder / "system", folder / "wheels"
    run("debootstrap", "--variant=minbase", "--include=python3-venv", "bookworm", system)
    (system / "etc/pip.conf").write_text("[global]\nno-index = true\nfind-links = /wheels\n")
    download = [sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--dest", wheels]
    wanted = ["-r", ROOT / "requirements.txt", "hatchling", "async-timeout"]  # for Python 3.11.2
    run(*download, "--python-version=3.11", *wanted)
    container = run(*buildah, "from", "scratch")
    run(*buildah, "add", container, system, "/")
    run(*buildah, "commit", "--rm", container, "stand-in")
    return ["--build-arg=BASE=localhost/stand-in", f"--volume={wheels}:/wheels:ro"]


def nlcl_processes(pid: int) -> list[int]:
    """The descendants of buildah that are the server: its main process first."""
    children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split()
    is_server = Path(f"/proc/{pid}/cmdline").read_bytes().startswith(b"/opt/nlcl/bin/python")
    return [pid] * is_server + [found for child in children for found in nlcl_processes(int(child))]


def check(buildah: list[str], folder: Path) -> None:
    config = json.loads(run(*buildah, "inspect", "--type=image", "nlcl"))["Docker"]["config"]
    container = run(*buildah, "from", "nlcl")
    inside = [*buildah, "run", "--isolation=chroot", container, "--"]
    health = [*inside, *config["Healthcheck"]["Test"][1:]]
    files = Path(run(*buildah, "mount", container))
    for path in files.rglob("*"):  # /tmp and its kin, which a read-only container lacks
        if not path.is_symlink() and path.stat().st_mode & 0o002:
            path.chmod(0o755)
    require(subprocess.run(health, capture_output=True).returncode, "unhealthy before it starts")
    with Process([*inside, *config["Cmd"], "--host", "127.0.0.1"], 8050, folder) as server:
        wait_until(lambda: len(nlcl_processes(server.process.pid)) >= 3)
        main, *workers = nlcl_processes(server.process.pid)
        users = {Path(f"/proc/{pid}").stat().st_uid for pid in (main, *workers)}
        require(users == {10001}, "not root")
        require(subprocess.run(health).returncode == 0, "healthy")
        with sync_playwright() as playwright:
            page = launch(playwright).new_page()
            page.goto(server.url)
            page.wait_for_selector("body[data-picture=complete]")
            require(page.locator("#panels .js-line").count() == 6, "draws three plots")
        figure = {"scenario": {}, "subject": "compare", "format": "png"}
        require(fetch(f"{server.url}_nlcl/download", figure).status == 200, "writes a figure")
        written = [p.relative_to(files) for p in files.rglob("*") if p.lstat().st_uid == 10001]
        require({path.parts[0] for path in written} == {"cache"}, "writes only to its cache")
        require("WARNING" not in server.log and "ERROR" not in server.log, "logs no trouble")
        os.kill(main, signal.SIGTERM)
        require(server.process.wait(10) == 0, "stops cleanly on SIGTERM")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--base", help="default: the Dockerfile's")
    parser.add_argument("--stand-in", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        buildah = [
            "buildah",
            "--storage-driver=vfs",
            f"--root={name}/images",
            f"--runroot={name}/run",
        ]
        base = [f"--build-arg=BASE={options.base}"] if options.base else []
        base = make_stand_in(buildah, folder) if options.stand_in else base
        run(*buildah, "build", "--isolation=chroot", "--format=docker", "--tag=nlcl", *base, ROOT)
        check(buildah, folder)


if __name__ == "__main__":
    main()
