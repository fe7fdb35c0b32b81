import gzip
import hashlib
import shutil
import socket
import threading
import time
from contextlib import suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
import requests

from analysis import CycleLifeError
from analysis.building.environment import obtain_dataset
from analysis.cli import main
from analysis.data import download as downloading
from analysis.data import download_attempt as transfer
from analysis.data import mirror, official
from analysis.data.download import download
from analysis.data.remote import RemoteFile

CONTENT = bytes(range(256)) * 1200
PAGE = b"<!DOCTYPE html><title>Campus Wi-Fi</title>Sign in"
HELD = 131_072


class Handler(BaseHTTPRequestHandler):
    """Follows the server's script, and then behaves well.

    A step is a word, or the status, headers and body of an answer.
    """

    def do_GET(self):
        mood = self.server.script.pop(0) if self.server.script else "well"
        asked = self.headers.get("Range")
        self.server.ranges.append(asked)
        status, headers, body = self.serve(mood, asked) if isinstance(mood, str) else mood
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        with suppress(ConnectionError):  # The client hangs up on an answer that it refuses.
            self.wfile.write(body)

    def serve(self, mood, asked):
        start = int(asked[6:-1]) if asked and "no ranges" not in mood else 0
        if start >= len(CONTENT):
            return 416, {"Content-Range": f"bytes */{len(CONTENT)}"}, b""
        body = (CONTENT[::-1] if "wrong" in mood else CONTENT)[start:]
        headers = {"Content-Length": None if "no length" in mood else len(body)}
        if start:
            headers["Content-Range"] = f"bytes {start}-{len(CONTENT) - 1}/{len(CONTENT)}"
        return 206 if start else 200, headers, body[:140_000] if "drop" in mood else body

    def log_message(self, *_):
        pass


def answer(status, retry_after=None):
    return status, {"Retry-After": retry_after}, b""


def remote_file(port):
    url = f"http://127.0.0.1:{port}/file"
    return RemoteFile("a/b.bin", url, len(CONTENT), hashlib.sha256(CONTENT).hexdigest())


@pytest.fixture(autouse=True)
def waits_s(monkeypatch):
    """The waits that a download asked for. None is sat out."""
    waits_s = []
    for module in (downloading, transfer):
        monkeypatch.setattr(module, "time", SimpleNamespace(sleep=waits_s.append))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return waits_s


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.script, running.ranges = [], []
        running.file = remote_file(running.server_port)
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.shutdown()


@pytest.fixture
def part(tmp_path):
    path = tmp_path / "a/b.bin.part"
    path.parent.mkdir()
    path.write_bytes(CONTENT[:HELD])
    return path


@pytest.mark.parametrize(
    "script",
    [
        [],
        [answer(500), answer(502)],
        ["wrong"],
        ["drop", "no ranges"],
        ["drop, no length"],
        ["drop", "drop"],
        [(200, {"Content-Encoding": "gzip"}, gzip.compress(CONTENT))],
        [(200, {"Content-Type": "application/vnd.openxmlformats-officedocument.sheet"}, CONTENT)],
    ],
)
def test_a_file_arrives_whole_and_only_once(server, tmp_path, script):
    server.script = script
    assert download([server.file], tmp_path) == 1
    assert [path.read_bytes() for path in (tmp_path / "a").iterdir()] == [CONTENT]
    assert download([server.file], tmp_path) == 0


def test_a_failed_download_resumes_in_the_next_run(server, tmp_path):
    server.script = ["drop", answer(500), answer(500)]
    with pytest.raises(CycleLifeError, match=r"b\.bin.*500.*fetch"):
        download([server.file], tmp_path)
    assert not (tmp_path / "a/b.bin").exists()
    download([server.file], tmp_path)
    assert server.ranges[-1] == "bytes=131072-"
    assert (tmp_path / "a/b.bin").read_bytes() == CONTENT


def test_a_corrupt_copy_is_replaced(server, tmp_path, monkeypatch):
    monkeypatch.setattr(mirror, "remote_files", lambda: [server.file])
    (tmp_path / "a").mkdir()
    (tmp_path / "a/b.bin").write_bytes(b"rotten")
    assert main(["fetch", "--data", str(tmp_path)]) == 0
    assert (tmp_path / "a/b.bin").read_bytes() == CONTENT


def test_an_official_file_with_another_checksum_is_kept(server, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(official, "remote_files", lambda: [server.file])
    server.script = ["wrong"]
    assert main(["fetch", "--official", "--data", str(tmp_path)]) == 1
    assert "rename it to b.bin" in capsys.readouterr().err
    assert (tmp_path / "a/b.bin.unverified").read_bytes() == CONTENT[::-1]


def test_disk_space_is_checked_first(server, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(CycleLifeError, match="Free some space"):
        download([server.file], tmp_path)
    assert server.ranges == []


def test_a_build_that_cannot_download_says_so_in_one_line(server, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(mirror, "remote_files", lambda: [server.file])
    server.script = [answer(500)] * 9
    assert obtain_dataset(tmp_path, offline=True).source == "bundled"
    assert server.ranges == []
    assert obtain_dataset(tmp_path, offline=False).source == "bundled"
    [line] = capsys.readouterr().err.splitlines()
    assert "could not be downloaded" in line


@pytest.mark.parametrize("status", [429, 503, 403])
def test_it_waits_as_asked_and_says_so(server, tmp_path, waits_s, capsys, status):
    server.script = [answer(status, 20)] * 12
    download([server.file], tmp_path)
    assert len(waits_s) == 12
    assert all(20 <= wait_s <= 21 for wait_s in waits_s)
    assert capsys.readouterr().err.count(f"(status {status}). Waiting 2") == 12


def test_the_wait_may_be_given_as_a_date(server, tmp_path, waits_s):
    server.script = [answer(429, formatdate(time.time() + 120, usegmt=True))]
    download([server.file], tmp_path)
    assert waits_s == [pytest.approx(115, abs=6)]


@pytest.mark.parametrize("retry_after", [None, 0, "soon", -5])
def test_it_backs_off_with_jitter_otherwise(server, tmp_path, waits_s, retry_after):
    server.script = [answer(503, retry_after)] * 99
    with pytest.raises(CycleLifeError, match=r"busy \(status 503\), even after \d+ s"):
        download([server.file], tmp_path)
    stretches = [wait_s / 2**step for step, wait_s in enumerate(waits_s[:6])]
    assert len(set(stretches)) == 6
    assert all(1 <= stretch <= 1.5 for stretch in stretches)
    assert 60 < sum(waits_s) <= 100


@pytest.mark.parametrize(("asked_s", "waits"), [(3600, 0), (120, 2)])
def test_waiting_has_a_stated_limit(server, tmp_path, part, waits_s, asked_s, waits):
    server.script = [answer(429, asked_s)] * 9
    with pytest.raises(CycleLifeError, match=f"wait of {asked_s:,} s.*limit of 300 s"):
        download([server.file], tmp_path)
    assert len(waits_s) == waits
    assert part.read_bytes() == CONTENT[:HELD]


def test_each_file_has_its_own_allowance(server, tmp_path):
    server.script = [answer(429, 200), "well"] * 2
    assert download([server.file, server.file._replace(name="c.bin")], tmp_path) == 2


def test_a_missing_file_is_asked_for_once(server, tmp_path, waits_s):
    server.script = [answer(404, 1)]
    with pytest.raises(CycleLifeError, match="404, so the file has moved"):
        download([server.file], tmp_path)
    assert (len(server.ranges), waits_s) == (1, [])


REST = {"Content-Range": f"bytes {HELD}-{len(CONTENT) - 1}/{len(CONTENT)}"}
FOREIGN_ANSWERS = {
    "a page": [(200, {"Content-Type": "text/html"}, PAGE)],
    "a page as long as the file": [(200, {"Content-Type": "text/html"}, b"x" * len(CONTENT))],
    "a page of no type or length": [(200, {"Content-Length": None}, PAGE * 9000)],
    "a page after a redirect": [(302, {"Location": "/login"}, b""), (200, {}, PAGE)],
    "a page as the rest": [(206, REST, PAGE.ljust(len(CONTENT) - HELD))],
    "plain text": [(200, {"Content-Type": "text/plain"}, b"Sign in")],
    "plain text of no length": [(200, {"Content-Length": None}, b"Sign in")],
    "nothing": [(200, {}, b"")],
    "a demand to sign in": [(511, {}, PAGE)],
    "a part with no range": [(206, {}, CONTENT[HELD:])],
    "another part": [(206, {"Content-Range": f"bytes 0-9/{len(CONTENT)}"}, CONTENT[:10])],
    "a part of the wrong length": [(206, REST, b"Sign in")],
    "a denial of the rest": [(416, {}, b"")],
}


@pytest.mark.parametrize("trust_checksums", [True, False])
@pytest.mark.parametrize("kind", FOREIGN_ANSWERS)
def test_a_foreign_answer_leaves_the_part_alone(server, tmp_path, part, kind, trust_checksums):
    server.script = list(FOREIGN_ANSWERS[kind])
    with pytest.raises(CycleLifeError, match="sign-in page"):
        download([server.file], tmp_path, trust_checksums)
    assert list(part.parent.iterdir()) == [part]
    assert part.read_bytes() == CONTENT[:HELD]
    download([server.file], tmp_path, trust_checksums)
    assert server.ranges[-1] == f"bytes={HELD}-"
    assert (tmp_path / "a/b.bin").read_bytes() == CONTENT


@pytest.mark.parametrize("mood", ["no ranges, drop", "no ranges, wrong"])
def test_a_restart_that_fails_leaves_the_part_alone(server, tmp_path, part, mood):
    server.script = [mood] * 3
    with pytest.raises(CycleLifeError):
        download([server.file], tmp_path)
    assert list(part.parent.iterdir()) == [part]
    assert part.read_bytes() == CONTENT[:HELD]


@pytest.mark.parametrize("held", [CONTENT, CONTENT + b"more", CONTENT[::-1], b"rotten"], ids=len)
def test_any_leftover_part_leads_to_the_file(server, tmp_path, part, held):
    part.write_bytes(held)
    download([server.file], tmp_path)
    assert [path.read_bytes() for path in part.parent.iterdir()] == [CONTENT]


@pytest.mark.parametrize("error_bytes", [-9, 9])
@pytest.mark.parametrize("script", [["drop"], ["no length"], ["no length, no ranges"] * 2])
def test_an_official_file_of_another_size_is_kept(server, tmp_path, script, error_bytes):
    server.script = list(script)
    file = server.file._replace(size_bytes=len(CONTENT) + error_bytes)
    with pytest.raises(CycleLifeError, match="rename it"):
        download([file], tmp_path, trust_checksums=False)
    assert (tmp_path / "a/b.bin.unverified").read_bytes() == CONTENT


def test_a_false_certificate_points_to_a_sign_in_page(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise requests.exceptions.SSLError("[SSL: CERTIFICATE_VERIFY_FAILED]")

    monkeypatch.setattr(requests.Session, "get", refuse)
    with pytest.raises(CycleLifeError, match=r"certificate.*sign-in page"):
        download([remote_file(1)], tmp_path)


@pytest.mark.parametrize("is_silent", [False, True])
def test_with_no_network_a_build_soon_falls_back(tmp_path, monkeypatch, waits_s, is_silent):
    monkeypatch.setattr(transfer, "TIMEOUTS_S", (4, 0.05))
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if is_silent:
            port.listen()
        monkeypatch.setattr(mirror, "remote_files", lambda: [remote_file(port.getsockname()[1])])
        assert obtain_dataset(tmp_path, offline=False).source == "bundled"
    assert len(waits_s) == (0 if is_silent else 2)
    assert sum(waits_s) < 4
