from analysis.data.sets.attia2020 import NAME, load, load_catalogue
