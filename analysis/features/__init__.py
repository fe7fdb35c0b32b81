"""``Cell`` in, numbers out: features, their named sets and the bundled store."""
