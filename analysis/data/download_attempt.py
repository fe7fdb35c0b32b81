"""One attempt at a file: ask for what is missing, and check the answer before writing it."""

import random
import re
import sys
import time
from collections.abc import Callable
from itertools import chain
from pathlib import Path
from urllib.parse import urlsplit

import requests
from tqdm import tqdm
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader

from analysis.data.remote import RemoteFile

# To connect, and then between two packets.
TIMEOUTS_S = (4.0, 30.0)
# The most that we wait for one request, in all, when a busy server says how long to wait.
WAIT_LIMIT_S = 300
# When it does not say, the waits double from a second until they would pass this in all.
BACKOFF_LIMIT_S = 100
_CHUNK_BYTES = 1 << 16
# None of our files is a web page, whether by its declared type or by its first bytes.
_PAGE_TYPE = re.compile(r"\b(x?html|xml|json)\b", re.IGNORECASE)
_PAGE_START = re.compile(
    rb"(\xef\xbb\xbf)?\s*<(!doctype|!--|\?xml|html|head|body|meta|script)", re.I
)
_SIGN_IN_STATUSES = (401, 403, 407, 511)


class Failure(Exception):
    """What ended an attempt. Another may get past it."""

    def __init__(self, cause: str, remedy: str = "Check the connection") -> None:
        super().__init__(f"{cause}. {remedy}")


class Refused(Failure):
    """A failure that another attempt would only repeat."""


def _intercepted(evidence: str) -> Refused:
    return Refused(
        f"{evidence}. The likely cause is a network's sign-in page or a proxy",
        "Sign in with a browser, or change network,",
    )


class Connection(requests.Session):
    """A session with the servers. Without ``trusts_sizes``, a file's listed size may be wrong."""

    def __init__(self, trusts_sizes: bool, advance: Callable[[int], object]) -> None:
        super().__init__()
        self.trusts_sizes = trusts_sizes
        self._advance = advance
        self._has_answered = False

    def receive(self, file: RemoteFile, part: Path, spare: Path) -> Path:
        """Complete ``part``, and return it.

        A server that ignores the range starts again from the first byte. That goes to ``spare``,
        which is returned instead, so ``part`` is only ever added to.
        """
        headers = {"Accept-Encoding": "identity"}
        if held_bytes := size_of(part):
            headers["Range"] = f"bytes={held_bytes}-"
        try:
            with self._when_not_busy(file.url, headers) as answer:
                self._has_answered = True
                return self._store(answer, file, part, spare)
        except requests.exceptions.SSLError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise _intercepted("the server's certificate is not valid") from None
            raise Failure("the secure connection failed") from None
        except requests.RequestException as error:
            # Silence from the start means no network, and each further try would take as long.
            is_silent = isinstance(error, requests.Timeout) and not self._has_answered
            failure = Refused if is_silent else Failure
            raise failure(f"the connection failed ({type(error).__name__})") from None

    def _when_not_busy(self, url: str, headers: dict[str, str]) -> requests.Response:
        """Ask until the server is neither busy nor limiting its rate. Time is the only limit."""
        waits_s: list[float] = []
        while True:
            answer = self.get(url, headers=headers, stream=True, timeout=TIMEOUTS_S)
            status, retry_after = answer.status_code, answer.headers.get("Retry-After", "")
            # GitHub also signals its rate limit by a 403 with a Retry-After.
            if status not in (429, 503) and not (status == 403 and retry_after):
                return answer
            answer.close()
            waits_s.append(_wait(status, retry_after, waits_s))

    def _store(self, answer: requests.Response, file: RemoteFile, part: Path, spare: Path) -> Path:
        held_bytes = size_of(part)
        if answer.status_code == 416 and held_bytes:
            ends_here = answer.headers.get("Content-Range") == f"bytes */{held_bytes}"
            if held_bytes >= file.size_bytes or (ends_here and not self.trusts_sizes):
                return part
            raise _intercepted("the server denies that the rest of the file exists")
        _check_status(answer.status_code)
        chunks = answer.iter_content(_CHUNK_BYTES)
        first = next(chunks, b"")
        if _PAGE_TYPE.search(answer.headers.get("Content-Type", "")) or _PAGE_START.match(first):
            raise _intercepted(f"{urlsplit(answer.url).hostname} sent a web page, not the file")
        total_bytes = _total_bytes(answer, held_bytes)
        # Whatever the listed size is worth, the file is no smaller than what we hold of it.
        is_other_size = total_bytes is not None and total_bytes != file.size_bytes
        if is_other_size and (self.trusts_sizes or (total_bytes or 0) < held_bytes):
            raise _intercepted(f"the answer has {total_bytes:,} bytes, not {file.size_bytes:,}")
        target = spare if held_bytes and answer.status_code == 200 else part
        with target.open("ab" if target == part else "wb") as stream:
            for chunk in chain([first], chunks):
                stream.write(chunk)
                self._advance(len(chunk))
        if target == spare and size_of(spare) < held_bytes and total_bytes is None:
            raise _intercepted(f"the answer has only {size_of(spare):,} bytes")
        # With no length given, a dropped connection looks like the end. A second try tells.
        is_second_try = target == spare and not self.trusts_sizes
        if size_of(target) < (total_bytes or (0 if is_second_try else file.size_bytes)):
            raise Failure("the connection closed early")
        return target


def _wait(status: int, retry_after: str, earlier_s: list[float]) -> float:
    """Wait for a busy server and say so, unless that would pass the limit. Return the seconds."""
    reason = "is busy" if status == 503 else "is limiting requests from this address"
    state, waited_s = f"server {reason} (status {status})", sum(earlier_s)
    try:
        asked_s = Retry().parse_retry_after(retry_after)
    except (InvalidHeader, ValueError):
        asked_s = 0
    if asked_s:
        # The spare second keeps a class that was told the same from returning together.
        wait_s, why = asked_s + random.random(), "as it asks"
        if waited_s + asked_s > WAIT_LIMIT_S:
            raise Refused(
                f"the {state} and asks for a wait of {asked_s:,.0f} s, which would pass our limit "
                f"of {WAIT_LIMIT_S} s in all",
                "Wait a while",
            )
    else:
        wait_s, why = jittered(2.0 ** min(len(earlier_s), 5)), "before asking again"
        if waited_s + wait_s > BACKOFF_LIMIT_S:
            raise Refused(f"the {state}, even after {waited_s:.0f} s of waiting", "Wait a while")
    tqdm.write(f"The download {state}. Waiting {wait_s:.0f} s, {why}.", sys.stderr)
    time.sleep(wait_s)
    return wait_s


def jittered(wait_s: float) -> float:
    return wait_s * random.uniform(1, 1.5)


def _check_status(status: int) -> None:
    cause = f"the server answered {status}"
    if status in _SIGN_IN_STATUSES:
        raise _intercepted(cause)
    if status in (404, 410):
        raise Refused(f"{cause}, so the file has moved or gone", "Update cyclelife")
    if status >= 500 or status == 408:
        raise Failure(cause, "Wait a while")
    if status not in (200, 206):
        raise Refused(cause)


def _total_bytes(answer: requests.Response, held_bytes: int) -> int | None:
    """The size of the whole file, if the answer gives it. A part must start where ours ends."""
    length = answer.headers.get("Content-Length", "")
    is_encoded = answer.headers.get("Content-Encoding", "identity") != "identity"
    length_bytes = int(length) if length.isdecimal() and not is_encoded else None
    if answer.status_code == 200:
        return length_bytes
    span = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+|\*)", answer.headers.get("Content-Range", ""))
    if (
        span is None
        or is_encoded
        or int(span[1]) != held_bytes
        or length_bytes not in (None, int(span[2]) + 1 - held_bytes)
    ):
        raise _intercepted("the answer is not the part of the file that was asked for")
    return None if span[3] == "*" else int(span[3])


def size_of(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
