from analysis.display.labels import *
