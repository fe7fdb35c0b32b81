from analysis.display.labels import feature_label
