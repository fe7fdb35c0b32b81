"""Tables and figures for the book's pages."""
