from analysis.papers.alipour2022.experiments import hardest_splits
