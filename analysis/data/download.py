"""Downloads that resume, retry and are checked before they take their final name.

Written on ``requests``, because pooch cannot resume and deletes a file whose checksum is off.
"""

import shutil
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import requests
from tqdm import tqdm

from analysis.data.remote import RemoteFile
from analysis.errors import CycleLifeError

RETRY_WAITS_S = (0.5, 2.0)
_TIMEOUTS_S = (5, 60)
_CHUNK_BYTES = 1 << 16


class _Interrupted(Exception):
    """A failure that another attempt may get past."""


def download(files: Sequence[RemoteFile], folder: Path, trust_checksums: bool = True) -> int:
    """Make ``folder`` hold the files, and return how many had to be fetched.

    Without ``trust_checksums`` a mismatch may be the checksum's fault, so the file is kept.
    """
    try:
        return _download(files, folder, trust_checksums)
    except OSError as error:
        raise CycleLifeError(
            f"Cannot write to {folder}: {error.strerror or error}. "
            "Choose another folder with --data, or free some space."
        ) from None


def _download(files: Sequence[RemoteFile], folder: Path, trust_checksums: bool) -> int:
    doubts, wanted = [], []
    for file in files:
        path = folder / file.name
        if not trust_checksums and not path.exists() and _unverified(path).exists():
            doubts.append(_how_to_go_on(path))
        elif file.fault_in(path) is None:
            continue
        elif path.exists() and not trust_checksums:
            doubts.append(
                f"{path} does not have the reported size and checksum. It is kept, and will be "
                "used as it is. To download it afresh, move it away and fetch again."
            )
        else:
            wanted.append(file)
    if wanted:
        folder.mkdir(parents=True, exist_ok=True)
        missing_bytes = sum(file.size_bytes - _size(_part(folder / file.name)) for file in wanted)
        _check_space(folder, missing_bytes)
        # The delay keeps a machine with no network from showing an empty bar.
        bar = tqdm(
            total=missing_bytes,
            unit="B",
            unit_scale=True,
            desc="Downloading",
            delay=1,
            mininterval=1,
        )
        with bar, requests.Session() as session:
            for file in wanted:
                if not _fetch(session, file, folder / file.name, trust_checksums, bar.update):
                    doubts.append(_how_to_go_on(folder / file.name))
    if doubts:
        raise CycleLifeError("\n".join(doubts))
    return len(wanted)


def _fetch(
    session: requests.Session,
    file: RemoteFile,
    path: Path,
    trust_checksum: bool,
    advance: Callable[[int], object],
) -> bool:
    """Return whether the file arrived with the expected checksum."""
    part = _part(path)
    part.parent.mkdir(parents=True, exist_ok=True)
    failures, furthest_bytes = 0, _size(part)
    while True:
        try:
            _receive(session, file, part, advance)
            fault = file.fault_in(part)
            if fault is None or not trust_checksum:
                part.replace(path if fault is None else _unverified(path))
                return fault is None
            part.unlink()
            raise _Interrupted(f"what arrived {fault}")
        except _Interrupted as error:
            # A long download may drop many times; only attempts that get no further count.
            if _size(part) > furthest_bytes:
                failures, furthest_bytes = 0, _size(part)
            if failures == len(RETRY_WAITS_S):
                raise CycleLifeError(
                    f"Cannot download {file.name} from {file.url}: {error}. Check the connection "
                    "and run `cyclelife fetch` again; it carries on where it stopped."
                ) from None
            time.sleep(RETRY_WAITS_S[failures])
            failures += 1


def _receive(
    session: requests.Session, file: RemoteFile, part: Path, advance: Callable[[int], object]
) -> None:
    headers = {"Accept-Encoding": "identity"}
    if held_bytes := _size(part):
        headers["Range"] = f"bytes={held_bytes}-"
    try:
        with session.get(file.url, headers=headers, stream=True, timeout=_TIMEOUTS_S) as response:
            if held_bytes and response.status_code == 416:  # There is nothing more to send.
                return
            if not response.ok:
                raise _Interrupted(f"the server answered {response.status_code}")
            # A server that ignores the range starts again from the first byte.
            with part.open("ab" if response.status_code == 206 else "wb") as stream:
                for chunk in response.iter_content(_CHUNK_BYTES):
                    stream.write(chunk)
                    advance(len(chunk))
    except requests.RequestException as error:
        raise _Interrupted(f"the connection failed ({type(error).__name__})") from None


def _check_space(folder: Path, needed_bytes: int) -> None:
    free_bytes = shutil.disk_usage(folder).free
    if free_bytes < needed_bytes:
        raise CycleLifeError(
            f"{folder} has {free_bytes / 1e9:.2f} GB free, and the download needs "
            f"{needed_bytes / 1e9:.2f} GB. Free some space, or choose another folder with --data."
        )


def _how_to_go_on(path: Path) -> str:
    return (
        f"{_unverified(path)} was downloaded, but its size or checksum is not the one that others "
        f"report, which may itself be wrong. To use it, rename it to {path.name}; to try again, "
        "delete it and fetch again."
    )


def _part(path: Path) -> Path:
    return path.with_name(f"{path.name}.part")


def _unverified(path: Path) -> Path:
    return path.with_name(f"{path.name}.unverified")


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
