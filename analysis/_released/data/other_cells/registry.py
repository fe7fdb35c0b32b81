from analysis.data.sets.registry import (
    CREDITS,
    FETCH_COMMAND,
    CellSet,
    Credit,
    files_present,
    folder_holding,
    left_out_note,
    remote_files,
    verify,
)
