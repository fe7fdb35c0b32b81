from analysis.data.sets.stroebl2024 import (
    END_OF_LIFE_SHARE,
    NAME,
    NOMINAL_CAPACITY_AH,
    first_check_ups,
    life_ah,
    load,
)
