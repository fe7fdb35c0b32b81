from analysis.papers.xu2023.selection import PUBLISHED_EIGHT, THRESHOLD, choose
