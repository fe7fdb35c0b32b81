from analysis.building.book import SUMMARY_CHAPTERS, build_book, execute_chapters, run_chapter
