import hashlib
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from analysis import CycleLifeError
from analysis.building.environment import obtain_dataset
from analysis.cli import main
from analysis.data import download as downloading
from analysis.data import mirror, official
from analysis.data.download import download
from analysis.data.remote import RemoteFile

CONTENT = bytes(range(256)) * 1200


class Handler(BaseHTTPRequestHandler):
    """Behaves as the next word of the server's script says, and then well."""

    def do_GET(self):
        mood = self.server.script.pop(0) if self.server.script else "well"
        asked = self.headers.get("Range")
        self.server.ranges.append(asked)
        if mood == "error":
            return self.send_error(503)
        start = int(asked[6:-1]) if asked and mood != "no ranges" else 0
        body = (CONTENT[::-1] if mood == "wrong" else CONTENT)[start:]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        return self.wfile.write(body[:140_000] if mood == "drop" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(downloading, "RETRY_WAITS_S", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.script, running.ranges = [], []
        url = f"http://127.0.0.1:{running.server_port}/file"
        running.file = RemoteFile("a/b.bin", url, len(CONTENT), hashlib.sha256(CONTENT).hexdigest())
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.shutdown()


@pytest.mark.parametrize("script", [[], ["error", "error"], ["wrong"], ["drop", "no ranges"]])
def test_a_file_arrives_whole_and_only_once(server, tmp_path, script):
    server.script = script
    assert download([server.file], tmp_path) == 1
    assert [path.read_bytes() for path in (tmp_path / "a").iterdir()] == [CONTENT]
    assert download([server.file], tmp_path) == 0


def test_a_failed_download_resumes_in_the_next_run(server, tmp_path):
    server.script = ["drop", "error", "error"]
    with pytest.raises(CycleLifeError, match=r"b\.bin.*503.*fetch"):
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
    server.script = ["error"] * 9
    assert obtain_dataset(tmp_path, offline=True).source == "bundled"
    assert server.ranges == []
    assert obtain_dataset(tmp_path, offline=False).source == "bundled"
    [line] = capsys.readouterr().err.splitlines()
    assert "could not be downloaded" in line
