"""One module for each paper: its protocol, tables and claims."""
