MEAN, TYPICAL, OURS = "Guess the mean life", "Guess the typical life", "Ours"
LINE, NET, HYBRID = "Severson's line", "Severson's elastic net", "Alipour's hybrid"
BOOSTING, SVM = "Zhang's boosting", "Xiong's weighted SVM"
PAPERS = (LINE, NET, HYBRID, BOOSTING, SVM)
