from analysis.data.sets.registry import (
    FETCH_COMMAND,
    CellSet,
    Credit,
    data_sets,
    files_present,
    folder_holding,
    left_out_note,
    remote_files,
    verify,
)

CREDITS = {name: module.CREDIT for name, module in data_sets().items()}
