"""Two servers that share one Redis, behind a real nginx."""

import subprocess

import pytest

from harness.client import frames
from harness.servers import ROOT, Process, dashboard, free_port
from nlcl_core import Scenario
from tests.app.served import solves
from tests.support import program, redis_server


def nginx(folder, port, servers):
    temporary = (
        f"{kind}_temp_path {folder};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (config := folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}\n"
        f"http {{ access_log off; {' '.join(temporary)}\n{servers}\n}}"
    )
    return Process([program("nginx"), "-e", "stderr", "-p", folder, "-c", config], port, folder)


@pytest.mark.parametrize("target", ["http://nlcl", "http://nlcl/"], ids=["kept", "stripped"])
def test_two_servers_under_a_prefix(visit, tmp_path, target):
    port = free_port()
    with redis_server(tmp_path) as cache:
        settings = {"NLCL_CACHE_URL": cache.url, "NLCL_URL_PREFIX": "/lab/traffic"}
        with dashboard(tmp_path, **settings) as one, dashboard(tmp_path, **settings) as other:
            servers = f"""
                upstream nlcl {{ server 127.0.0.1:{one.port}; server 127.0.0.1:{other.port}; }}
                server {{
                    listen 127.0.0.1:{port};
                    location /lab/traffic/ {{ proxy_pass {target}; }}
                }}
            """
            with nginx(tmp_path, port, servers) as proxy:
                lab = visit("?eta=0.3", base=f"{proxy.url}lab/traffic/")
                lab.assert_shows(Scenario(eta=0.3))
                wish = lab.call("data/feed.js", "(feed) => feed.currentWish()")
                for server in (one, other):
                    assert frames(server.url, wish["scenario"], all=True).status == 200
                assert solves(one, other) == 3
                assert lab.download("moment-csv", tmp_path).read_text().startswith("x,q\n")
                one.kill()
                lab.type("eta-value", 0.2)
                lab.assert_shows(Scenario(eta=0.2))


def test_the_documented_password_and_tls(visit, browser, tmp_path):
    def openssl(arguments):
        return subprocess.check_output(
            [program("openssl"), *arguments.split()],
            cwd=tmp_path,
            text=True,
            stderr=subprocess.DEVNULL,
        )

    openssl("req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out certificate.pem")
    (tmp_path / "passwords").write_text("class:" + openssl("passwd -apr1 secret"))
    port = free_port()
    with dashboard(tmp_path, NLCL_URL_PREFIX="/traffic/") as server:
        example = (ROOT / "deploy" / "nginx.conf").read_text().replace("/etc/nlcl", str(tmp_path))
        example = example.replace("8050", str(server.port)).replace(
            "443 ssl", f"127.0.0.1:{port} ssl"
        )
        with (
            nginx(tmp_path, port, example),
            browser.new_context(ignore_https_errors=True) as stranger,
        ):
            base = f"https://127.0.0.1:{port}/traffic/"
            assert stranger.request.get(base).status == 401
            login = {"username": "class", "password": "secret"}
            visit(base=base, ignore_https_errors=True, http_credentials=login).assert_shows(
                Scenario()
            )
