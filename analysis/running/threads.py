"""Linear algebra on one thread."""

from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits


@contextmanager
def one_thread() -> Iterator[None]:
    """Our matrices are too small to gain from threads, which on a busy machine wait for each other
    and make a fit forty times slower. Sums split over threads also round differently.
    """
    with threadpool_limits(1):
        yield
