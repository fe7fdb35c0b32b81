from analysis.data.sets.li2024 import FACTS, NAME, PUBLISHED_ERRORS_PERCENT, SPLITS, load
