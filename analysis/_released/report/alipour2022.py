from analysis.papers.alipour2022.figures import correlation_map, relevances
