"""The recommended model, its intervals and its domain check."""
