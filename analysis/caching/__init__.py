"""Finished work kept on disk, and the fingerprints that say when it is out of date."""
