from analysis.papers.zhang2023.settings import BOOSTING_TREES, FEATURE_COUNT, SPLITS, settings_of

SETTINGS = settings_of(FEATURE_COUNT, SPLITS, False, True, BOOSTING_TREES)
