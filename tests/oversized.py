"""Files past a limit, each with the command that reads it and the words of its refusal."""

HOLD = 'variable = "fed_funds_rate"\nvalue = 4\nat = "+1"\n'
ROUND, SCENARIO = ("run", "--quick", "--round"), ("scenario",)
MODEL, DATA = ("model", "steady"), ("ingest", "--from")


def _model(lines):
    return f"var y; varexo e; parameters a;\n{lines}\nmodel(linear); y = a*y(-1) + e; end;\n"


def _risks(count):
    return "risks = [" + '"real_gdp_growth < 0 @ +1",' * count + "]"


def wide_table(columns):
    rows = [f"2024Q{quarter}" + f",{quarter}.5" * columns for quarter in range(1, 5)]
    return "\n".join(["date" + "".join(f",S{j}" for j in range(columns)), *rows, ""])


CASES = {
    "digits.toml": (ROUND, "[[add]]\nvalue = 1" + "0" * 5000, "limit of 100 digits"),
    "beyond-floats.toml": (ROUND, "[[add]]\nvalue = 1" + "0" * 400, "limit of 100 digits"),
    "dotted.toml": (ROUND, "a." * 60_000 + "a = 1", "line 1, has a key that is over the limit of 50 parts"),
    "large.toml": (ROUND, f'commentary = "{"x" * 6_000_000}"', "is over 1 MB"),
    "round-of-holds.toml": (ROUND, f'[[hold]]\n{HOLD}reason = "r"\n' * 10_000, "10,000 entries"),
    "holds.toml": (SCENARIO, f"[[hold]]\n{HOLD}" * 10_000, "10,000 entries"),
    "scenarios.toml": (ROUND, f"[[scenario]]\n[[scenario.hold]]\n{HOLD}" * 300, "300 scenarios"),
    "risks.toml": (ROUND, _risks(10_000), "10,000 risks"),
    "more-risks.toml": (ROUND, _risks(100_000), "is over 1 MB"),
    "arrays.mod": (
        MODEL,
        _model("".join(f"v{n} = ones(1000, 1000)*{n};\n" for n in range(1500)) + "a = v1(1)/2;"),
        "limit of 20,000,000 elements",
    ),
    "string.mod": (
        MODEL,
        _model("s = 'ab';\n" + "s = [s s];\n" * 45 + "a = length(s);"),
        "more than 1,000,000 elements",
    ),
    "wide.csv": (DATA, wide_table(100_000), "100,001 columns"),
}
