"""Alipour's models, fitted to one split and to many."""
