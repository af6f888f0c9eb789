"""Starting Firefox, which Playwright cannot drive unless it is Playwright's own build."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from marionette_driver.marionette import Marionette  # type: ignore[import-untyped]

from harness.servers import Process, free_port

_PREFERENCES = {
    "ui.primaryPointerCapabilities": 6,  # a mouse; headless, it has none
    # Without these Firefox calls home at every start.
    "app.normandy.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}


@contextmanager
def firefox(program: str, folder: Path) -> Iterator[Any]:
    """A Marionette session, with a profile of its own in `folder`."""
    port, profile = free_port(), folder / "profile"
    profile.mkdir()
    preferences = {**_PREFERENCES, "marionette.port": port}
    (profile / "user.js").write_text(
        "".join(f'user_pref("{key}", {json.dumps(value)});\n' for key, value in preferences.items())
    )
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
    with Process(command, port, folder, HOME=folder, MOZ_REMOTE_SETTINGS_DEVTOOLS=1):
        session = Marionette("127.0.0.1", port=port)
        session.start_session()
        try:
            yield session
        finally:
            session.delete_session()
