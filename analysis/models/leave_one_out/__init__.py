"""Models that tune themselves by leave-one-out, each by the shortest route that it allows."""
