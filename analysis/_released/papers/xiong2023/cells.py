from analysis.papers.xiong2023.fits import area_losses, published_cells
