"""The table of methods by tasks, for a paper. It needs no LaTeX package."""

from analysis.benchmark import tables
from analysis.benchmark.comparison import Benchmark

_SYMBOLS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≈∞"
_COMMANDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega leq geq approx "
    "infty"
)
_ESCAPES = str.maketrans(
    {symbol: f"$\\{name}$" for symbol, name in zip(_SYMBOLS, _COMMANDS.split(), strict=True)}
    | {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "−": "$-$",
        "[": "{[}",
        "*": "{*}",
    }
)


def table(found: Benchmark) -> str:
    entries = tables.starred(found).replace({r"(.*) \*": r"\\textbf{\1}", "–": "--"}, regex=True)
    # Names break at their hyphens, so that seven tasks fit the text of an article.
    names = (name.translate(_ESCAPES).replace("-", r"-\\") for name in entries)
    titles = (rf"\shortstack[r]{{{name}}}" for name in names)
    lines, origin = [" & ".join(["Method", *titles]) + r" \\"], None
    for method, row in entries.iterrows():
        lines += [r"\hline"] * (origin != (origin := found.methods[method].origin))
        lines.append(" & ".join([method.translate(_ESCAPES), *row]) + r" \\")
    versions = ", ".join(f"{name} v{task.version}" for name, task in found.tasks.items())
    caption = (
        "Mean absolute error of the predicted life, in %. Bold marks the best method of a task and "
        f"those tied with it in a clustered paired test. The tasks are cyclelife's {versions}."
    )
    head = [
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{caption.translate(_ESCAPES)}}}",
        rf"\begin{{tabular}}{{l{'r' * entries.shape[1]}}}",
        r"\hline",
    ]
    return "\n".join([*head, *lines, r"\hline", r"\end{tabular}", r"\end{table}", ""])
