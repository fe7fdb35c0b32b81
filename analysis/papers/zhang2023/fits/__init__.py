"""Zhang's seven models, fitted to one split and to many."""
