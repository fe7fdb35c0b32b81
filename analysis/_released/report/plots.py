from analysis.display.plots import *
