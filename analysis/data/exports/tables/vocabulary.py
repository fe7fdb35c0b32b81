"""The headings and units that cyclers give each quantity."""

from collections.abc import Mapping

REQUIRED = ("time", "current", "voltage")
COUNTERS = ("discharge_capacity", "charge_capacity", "capacity")
TEMPERATURES = ("temperature", "chamber_temperature")
# A file in which one of these changes may hold several cells.
IDENTITIES = ("cell_id", "channel", "test_id")


def _spellings(factors: Mapping[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in factors.items() for word in words.split()}


_SECONDS = _spellings(
    {
        "s sec secs second seconds hms hmmss hhmmss hmins hminsms hhmmssms dhms": 1,
        "ms millisecond milliseconds": 1e-3,
        "us microsecond microseconds": 1e-6,
        "min mins minute minutes decimalminutes": 60,
        "h hr hrs hour hours decimalhours hoursinhhmmssxxx": 3600,
        "d day days": 86400,
    }
)
_AMPERES = _spellings(
    {
        "a amp amps ampere amperes": 1,
        "ma mamp mamps milliamp milliamps milliampere milliamperes": 1e-3,
        "ua uamps microampere": 1e-6,
        "na": 1e-9,
    }
)
_AMPERE_HOURS = _spellings(
    {
        "ah ahr amphr amphrs amphour amphours amperehour": 1,
        "mah mahr mamphr milliamperehour": 1e-3,
        "uah": 1e-6,
    }
)
_VOLTS = _spellings({"v volt volts vvsref": 1, "mv mvolts millivolt millivolts": 1e-3})

# The factor from each unit to s, A, V, Ah, degrees Celsius or ohms.
UNITS: dict[str, dict[str, float]] = {
    "time": _SECONDS,
    "current": _AMPERES,
    "voltage": _VOLTS,
    "counter_electrode": _VOLTS,
    "record": {},
    "cycle": {"1": 1, "dimensionless": 1},
    "state": {},
    "date": _SECONDS,
    "step_time": _SECONDS,
    **dict.fromkeys(COUNTERS, _AMPERE_HOURS),
    "charge_step": _AMPERE_HOURS | {"c": 1 / 3600},
    **{identity: {} for identity in IDENTITIES},
    **dict.fromkeys(
        TEMPERATURES, _spellings({"c degc oc celsius k kelvin": 1, "f degf fahrenheit": 5 / 9})
    ),
    "resistance": _spellings({"ohm ohms": 1, "mohm mohms mo milliohm": 1e-3}),
}
CELSIUS_OFFSETS = _spellings({"k kelvin": -273.15, "f degf fahrenheit": -160 / 9})
_SYMBOLS = "s ms µs min h days A mA µA nA V mV Ah mAh µAh C Ω mΩ"


def unit_in_words(quantity: str, unit: str) -> str:
    """Return the usual symbol for a key of ``UNITS[quantity]``."""
    if quantity in TEMPERATURES:
        return {"k": "K", "f": "°F"}.get(unit.removeprefix("deg")[:1], "°C")
    if unit == "hms":
        return "h:mm:ss"
    factors = UNITS[quantity]
    for symbol in _SYMBOLS.split():
        key = symbol.replace("µ", "u").replace("Ω", "ohm").lower()
        if quantity != "date" and factors.get(key) == factors.get(unit, 1):
            return symbol
    return ""


def quantity_of(key: str) -> str:
    """A table may have several thermometers, keyed ``temperature``, ``temperature 2`` and so on."""
    return key.partition(" ")[0]


def _potential_of(electrode: str) -> str:
    potential, reference = "(electrode)?(potential|voltage|[euv])", "vs(li|lili|re|ref|reference)"
    named = f"({electrode}){potential}|{potential}({electrode})"
    return f"({named})({reference})?|({electrode}){reference}"


ONE_ELECTRODE = _potential_of("cathode|pos(itive)?|we1?|working")
_NUMBER = "(id|name|no|nr|num|number|index)"
# Patterns for a state column's words, by the sign of the current.
STATES = {
    -1: r"^d$|^dis$|dch|disch|^d_c|^c[cvp]_?d$|放电",
    1: r"^c$|chr?g|charg|^cha$|^c_c|^c[cvp]_?c$|充电",
    0: r"^r$|^rest$|^pau(se)?$|^ocv$|^wait|^idle|搁置|静置",
}
# How many of the names of a voltage are those of a whole cell.
CELL_VOLTAGE_NAMES = 4
# Patterns for a heading reduced to its letters and digits, best first. The unit follows the
# name; an empty name stands for headings that are only a unit, such as Maccor's "Amps".
NAMES = {
    "time": [
        "(test|total|totaltest|cumulative|elapsed|run|prog)time|timeelapsed|总时间|测试时间",
        "test(?=.)",
        "time(in)?|时间",
        "relativetime|相对时间",
        "t",
    ],
    "current": ["(cell|battery|measured)?current(measured|in)?|电流", "curr?|i|im", "(?=m?amp)"],
    "voltage": [
        "(full)?(cell|battery|terminal)(voltage|potential)|[euv]cell|eweece",
        "(measured)?voltage(measured|in)?|电压",
        "vol|potential|ewe|vf|u|v|e(?=.)",
        "(?=m?volt)",
        ONE_ELECTRODE,
    ],
    "counter_electrode": [_potential_of("anode|neg(ative)?|ce|counter")],
    "cycle": [
        "cycle(index|idx|number|count|no|nr|num|id|c)?|totalcycle|循环号|循环(序号|次数)?|zyklus",
        "cyc(no|count)?|cyclep|(total|numberof|noof|num|n|cumulative|ag(e)?ing)?cycles(run|completed)?",
        "efcs?|fec|(equivalent(full)?|fullequivalent)cycles?(efc)?",
    ],
    "record": [
        "(data)?(point|record)(id|no|nr|num|number|index)?|rec|dataset|pt|(记录|数据)序号",
        "index|id|(row|line)(no|number|id)|row|no|sampleindex",
    ],
    "state": ["command", "state|status|step(type|name)|md|工步类型", "mode"],
    "date": [
        "date(and)?time(iso)?|dpt(time)?|(absolute|real|system|unix|epoch)time|timestamp|绝对时间",
        "date|(end|test|checkup|measurement)(date(time)?)|datum|日期",
        "(end|start)(time)|startdate(time)?",
    ],
    "step_time": ["steptime|tstep", "step(?=..)"],
    "discharge_capacity": [
        "(discharg(e|ed|ing)|dchg|disch|dch|dis)(capacity|cap)|qdischarge|qd|放电容量",
        "(capacity|capacitance|cap|q)(of)?(discharged?|dchg|disch|dis)|ahout|entladekapazität",
        "discharged?(?=m?ah)",
    ],
    "charge_capacity": [
        "(charg(e|ing)|chg)(capacity|cap)|qcharge|qc|充电容量|cap(acity|acitance)?(charge|chg)"
    ],
    "capacity": [
        "(step|cell|measured|remaining|rpt|checkup)?capacity|cap|容量|kapazität",
        "(?=m?a(h|mph))",
        "(net|cumulative)capacity|qqo|q|ah(accu|step)?|qchargedischarge",
    ],
    "resistance": ["(dc)?internalresistance|dcir|ir", "resistance"],
    "charge_step": ["dq"],
    "cell_id": [
        f"(cell|battery|specimen|sample|dut){_NUMBER}|barcode|serial(no|number)?",
        "cell|battery|specimen|sample|dut",
    ],
    "channel": [f"(channel|chan|chl|ch){_NUMBER}?|通道号?", "cell"],
    "test_id": ["test(id|name|no|number)"],
}
