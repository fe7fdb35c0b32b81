from analysis.papers.xu2023.figures import ablation, learning_rates, single_cells
