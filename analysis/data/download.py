"""Downloads that resume, retry and are checked before they take their final name.

Written on ``requests``, because pooch cannot resume and deletes a file whose checksum is off.
"""

import shutil
import time
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from analysis.data.download_attempt import Connection, Failure, Refused, jittered, size_of
from analysis.data.remote import RemoteFile
from analysis.errors import CycleLifeError

# Between attempts that a broken connection ended. A busy server gets longer, within an attempt.
RETRY_WAITS_S = (0.5, 2.0)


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
        missing_bytes = sum(file.size_bytes - size_of(_part(folder / file.name)) for file in wanted)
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
        with bar, Connection(trust_checksums, bar.update) as connection:
            for file in wanted:
                if not _fetch(connection, file, folder / file.name):
                    doubts.append(_how_to_go_on(folder / file.name))
    if doubts:
        raise CycleLifeError("\n".join(doubts))
    return len(wanted)


def _fetch(connection: Connection, file: RemoteFile, path: Path) -> bool:
    """Return whether the file arrived with the expected checksum."""
    part = _part(path)
    part.parent.mkdir(parents=True, exist_ok=True)
    failures, furthest_bytes = 0, size_of(part)
    while True:
        try:
            return _attempt(connection, file, path)
        except Failure as error:
            # A long download may drop many times; only attempts that get no further count.
            if size_of(part) > furthest_bytes:
                failures, furthest_bytes = 0, size_of(part)
            if isinstance(error, Refused) or failures == len(RETRY_WAITS_S):
                raise CycleLifeError(
                    f"Cannot download {file.name} from {file.url}: {error} and run `cyclelife "
                    "fetch` again. What has been fetched is kept, and it carries on from there."
                ) from None
            time.sleep(jittered(RETRY_WAITS_S[failures]))
            failures += 1


def _attempt(connection: Connection, file: RemoteFile, path: Path) -> bool:
    part, spare = _part(path), path.with_name(f"{path.name}.restart")
    try:
        if file.fault_in(part) is None:  # An earlier run was stopped just short of the renaming.
            part.replace(path)
            return True
        arrived = connection.receive(file, part, spare)
        fault = file.fault_in(arrived)
        if fault is None:
            arrived.replace(path)
            part.unlink(missing_ok=True)
        elif connection.trusts_sizes:
            arrived.unlink()
            raise Failure(f"what arrived {fault}")
        else:
            arrived.replace(_unverified(path))
        return fault is None
    finally:
        spare.unlink(missing_ok=True)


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
