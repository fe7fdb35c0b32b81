"""What spans the papers, and the pages that the commands write."""
