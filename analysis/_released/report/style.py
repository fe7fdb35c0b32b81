from analysis.display.style import *
