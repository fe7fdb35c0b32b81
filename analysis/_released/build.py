from analysis.building.book import build_book, execute_chapters, run_chapter

SUMMARY_CHAPTERS = ("index", "scorecard", "explorer")
