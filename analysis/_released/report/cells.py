from analysis.display.cells import *
