from analysis.display.battery import *
