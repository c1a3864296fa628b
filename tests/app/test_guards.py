"""What keeps a study confidential, tried on a server of the test's own."""

import ast
import asyncio
import os
import re
import signal
import socket
import tempfile
from pathlib import Path

import pytest

import virole
from virole.app import forms, jobs, widgets
from virole.core.errors import InputError
from virole.data import second_process
from virole.data.files import MAX_TOML_BYTES, confined, read_bytes

TANK = 'format = 1\n[[tank]]\nid = "T1"\nposition = [0, 0]\ndiameter = "12 m"\nheight = "9 m"\n'
TANKS = "id,x,y,diameter (m),height (m)\nCONFIDENTIAL,50,0,12,9\n"
HYPOTHESES = 'format = 1\n[hypotheses]\n"CONFIDENTIAL.key" = 1\n'
NOT_GIVEN = "not among those given"


def test_the_address_is_the_loopbacks_and_leads_to_the_page(app):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", app.address)
    answer = app.request("GET", f"/?token={app.token}")
    assert (answer.status, answer.headers["Location"]) == (303, f"/{app.token}/en/audit/table")


def test_it_listens_on_the_loopback_alone(monkeypatch):
    from virole.app import server

    bound = []
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(
        server.uvicorn.Server, "run", lambda _, sockets: bound.extend(s.getsockname() for s in sockets)
    )
    server.serve(0, "en", lambda _: None)
    assert [host for host, _ in bound] == ["127.0.0.1"]


def test_a_port_in_use_is_bad_input(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("app", "--no-browser", "--port", taken.getsockname()[1])
    assert (outcome.code, outcome.out) == (2, "")
    assert "cannot be used" in outcome.err


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/?token=",
        "/?token=%C3%A9",
        "/en/audit/table",
        "/static/app.js",
        "/{short}/en/audit/table",
        "/{token}x/en/audit/table",
    ],
)
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_nothing_is_answered_without_the_token(app, method, path):
    answer = app.request(method, path.format(token=app.token, short=app.token[:-1]))
    assert answer.status == 403
    assert app.token not in answer.text + str(answer.headers)


@pytest.mark.parametrize(
    "header",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
    ids=str,
)
def test_another_host_or_origin_is_refused_even_with_the_token(app, header):
    path, own = f"/{app.token}/en/calc/reset", f"http://127.0.0.1:{app.port}"
    assert app.request("POST", path, Origin=own, Sec_Fetch_Site="same-origin").status == 303
    assert app.request("POST", path, **{k: v.format(port=app.port) for k, v in header.items()}).status == 403


@pytest.mark.parametrize(
    "path", ["/", "/{token}/en/calc/form", "/{token}/nowhere", "/{token}/static/app.css"]
)
def test_every_answer_keeps_the_browser_off_the_network_and_the_disk(app, path):
    headers = app.request("GET", path.format(token=app.token)).headers
    policy = dict(rule.split(None, 1) for rule in headers["Content-Security-Policy"].split(";"))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'", "data:"}
    assert (headers["Referrer-Policy"], headers["Cache-Control"]) == ("same-origin", "no-store")
    assert "Set-Cookie" not in headers


@pytest.mark.parametrize("name", ["../server.py", "..%2Fserver.py", "%2E%2E", "missing.css"])
def test_only_its_own_assets_are_served(app, name):
    assert app.request("GET", f"/{app.token}/static/{name}").status == 404


def test_an_upload_is_refused_before_the_rest_of_it_is_sent(app):
    connection = app.connection()
    connection.putrequest("POST", f"/{app.token}/en/study/open")
    connection.putheader("Content-Type", "multipart/form-data; boundary=limit")
    connection.putheader("Content-Length", str(10 * MAX_TOML_BYTES))
    connection.endheaders(
        b'--limit\r\nContent-Disposition: form-data; name="file"; filename="big.toml"\r\n\r\n'
    )
    connection.send(b"#" * (MAX_TOML_BYTES + 100))
    assert connection.getresponse().status == 303
    connection.close()
    assert "big.toml: the file is over the limit of 5 MB" in app.get("study/summary").words


def read(kind, *chunks):
    async def stream():
        for chunk in chunks:
            yield chunk
        raise AssertionError("it read on")

    return asyncio.run(forms.read_form(kind, stream()))


def part(name):
    return f'--b\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'.encode()


@pytest.mark.parametrize(
    ("chunks", "told"),
    [
        (lambda: [part("a.xlsx"), *[b"x" * 1_000_000] * 51], "over the limit of 50 MB"),
        (lambda: [part(f"{n}.csv") + b"x\r\n" for n in range(203)], "200 files"),
        (lambda: [c for n in range(5) for c in (part(n), *[b"x" * 1_000_000] * 45, b"\r\n")], "200 MB"),
        (lambda: [part("../a.csv")], "cannot be the name"),
        (lambda: [part("/a.csv")], "cannot be the name"),
        (lambda: [b"no boundary"], "did not arrive whole"),
        (lambda: [b"-", b"-", part("../a.csv")[2:]], "cannot be the name"),
    ],
)
def test_each_limit_stops_the_stream(chunks, told):
    with pytest.raises(InputError, match=told):
        read("multipart/form-data; boundary=b", *chunks())
    with pytest.raises(InputError, match="too long"):
        read("application/x-www-form-urlencoded", b"a=" + b"x" * forms.MAX_FIELD_BYTES)


@pytest.fixture(scope="module")
def beside(app):
    """Files where the server runs, which were not given to it."""
    (app.folder / "tanks.csv").write_text(TANKS)
    (app.folder / "own.toml").write_text(HYPOTHESES)
    for name in ("tanks.csv", "own.toml"):
        (app.folder / f"link-{name}").symlink_to(app.folder / name)
    return app.folder


OURS = Path(virole.__file__).parent
WAYS = [
    "{name}",
    "link-{name}",
    "../{folder.name}/{name}",
    "{folder}/{name}",
    f"{OURS}{'/..' * 12}{{folder}}/{{name}}",
]


@pytest.mark.parametrize("way", WAYS, ids=["beside", "link", "parent", "absolute", "through-ours"])
def test_a_study_reads_only_what_was_given(app, beside, way):
    table, own = (way.format(folder=beside, name=name) for name in ("tanks.csv", "own.toml"))
    assert (beside / table).is_file()
    app.post("study/close")
    app.upload(
        "study/open",
        {"s.toml": f'{TANK}[[tank_table]]\nfile = "{table}"\n[hypothesis_sets]\n"{own}" = "why"'},
    )
    words = app.get("study/summary").words
    assert words.count(NOT_GIVEN) == 2
    assert "CONFIDENTIAL" not in words


@pytest.mark.parametrize("name", ["set", "hypotheses"])
def test_a_field_cannot_name_a_path(app, beside, name):
    app.upload("audit/open", {"t.csv": "id,diameter (m),height (m),50 mbar\nT,16,12,75\n"})
    for action, screen in [("audit/options", "audit/verdicts"), ("calc/assume", "calc/hypotheses")]:
        app.post(action, {name: str(beside / "own.toml")})
        words = app.get(screen).words
        assert "CONFIDENTIAL" not in words
        assert ("is not a known" in words) == (name == "set")
    assert app.get(f"audit/files?file={beside / 'own.toml'}").headers["Content-Type"].startswith("text/html")


def test_confinement_follows_folders_and_ends(tmp_path):
    (tmp_path / "a.csv").write_text("on the disk")
    with confined({"site/data/e\u0301.csv": b"given"}):
        assert read_bytes(Path("site/study/../data/\u00e9.csv"), 10) == b"given"
        with pytest.raises(InputError, match="over the limit"):
            read_bytes(Path("site/data/\u00e9.csv"), 4)
        with pytest.raises(InputError, match=NOT_GIVEN):
            read_bytes(tmp_path / "a.csv", 100)
    assert read_bytes(tmp_path / "a.csv", 100) == b"on the disk"


def test_no_reader_of_users_files_goes_round_the_confinement():
    """They call `read_bytes` and `is_file` of data/files.py, and not the methods of a path."""
    direct = {
        "read_bytes",
        "read_text",
        "exists",
        "is_file",
        "is_dir",
        "iterdir",
        "glob",
        "rglob",
        "stat",
        "resolve",
    }
    found = [
        f"{path.relative_to(OURS)}:{node.lineno}"
        for package in ("tables", "study", "risk", "audit", "api")
        for path in (OURS / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and (getattr(node.func, "attr", "") in direct or getattr(node.func, "id", "") == "open")
    ]
    assert found == []


def test_a_worker_hands_nothing_to_a_process_that_cancelling_would_miss(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(tempfile, "tempdir", None)
    jobs._keep_within(str(tmp_path))
    monkeypatch.setattr(second_process, "_claim", lambda *_: False)  # a second process would get the job
    with second_process.shared([os.getpid]) as answers:
        assert list(tmp_path.iterdir()) == []
        assert next(answers) == os.getpid()
    assert tempfile.gettempdir() == os.environ["CPL_TMPDIR"] == str(tmp_path)


@pytest.mark.parametrize(
    ("word", "line"),
    [
        ("l'étude 2,a.csv", 'virole audit "l\'étude 2,a.csv"'),
        ("a&b.csv", 'virole audit "a&b.csv"'),
        ("Coût $(m) d'un\nbac=id", "& virole 'audit' 'Coût $(m) d''un bac=id'"),
        ("%PATH% d’un.csv", "& virole 'audit' '%PATH% d’’un.csv'"),
    ],
)
def test_users_text_stays_text_in_a_command_for_windows(word, line):
    assert widgets.command_line(["audit", word], windows=True) == line


@pytest.mark.parametrize("ending", ["Ctrl-C", "killed"])
def test_nothing_is_left_behind(own_app, ending):
    own_app.upload(
        "study/open", {"s.toml": TANK + '[[tank_table]]\nfile = "t.csv"', "t.csv": TANKS + "\n" * 2_000_000}
    )
    assert b"data-progress" in own_app.get("study/summary", wait=False).content
    assert [path for path in own_app.folder.rglob("*") if path.is_file()] == []
    [scratch] = own_app.temporary.iterdir()
    (scratch / "a reader's copy").write_text(TANKS)
    if ending == "killed":
        own_app.get("study/summary")
        os.kill(own_app.process.pid, signal.SIGKILL)
        own_app.process.wait()
    told = own_app.stop()
    assert list(own_app.folder.rglob("*")) == [own_app.temporary]
    assert own_app.process.returncode == (0 if ending == "Ctrl-C" else -signal.SIGKILL)
    assert own_app.token not in told
