"""The steps of a build: find the chapters, execute them, render them."""
