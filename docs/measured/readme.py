"""These are the sentences of the README on the paper's claims. Each stands under the verdict that its claim got."""

import re

import pandas as pd

from docs.measured.formats import Read, fill

_HEADINGS = {"reproduced": "Reproduced", "not reproduced": "Not reproduced"}
_RACE = "Time to reach the optimum, against NLR"
# In a sentence, {0}, {1} and so on are the numbers in the claim's column `ours`.
_CLAIMS = {
    _RACE: """With each timed to its own end, Newton's method is {0:.0f} times as fast as NLR. **They do not end at the
        same point:** with the paper's barrier weight μ, Newton's method stops at an objective of {ends[product]:,.1f},
        and NLR goes on to a better one, {ends[nlr]:,.1f}.{equal}""",
    "A step's time grows as n": "The time of a step grows with the number of rows to the power {0:.1f}.",
    "Random starts that recover the planted partition": "Of {1:count} random starts, {0:count} find the true clusters.",
    "Random starts that reach zero loss": "Of {1:count} random starts, {0:count} reach the best loss.",
    "With K = 3 and K = 5 for a true 4, every run reaches the global optimum": """With one cluster too few, {1:count} of
        {2:count} runs reach the global optimum.""",
    "RTR iterations": """The trust-region baseline needs {0:2} iterations, where the paper has {paper}, but we had to
        guess its settings.""",
    "Error on CyTOF": "The claims about mass cytometry and CIFAR-10 run on stand-in data here.",
}
_EQUAL = " **At equal accuracy**, which is within 0.1% of the SDP's optimum, and with μ lowered, it is {}."
_FINDINGS = {
    "Time to the final accuracy: the paper's settings against NLR's published ones": """To settle its labels, Newton's
        method is {speeds[0]} on {0:count} rows, and {speeds[2]} on {4:count}.""",
    "Time to within 1e-3 of the SDP: Algorithm 1 tuned, with μ lowered, against NLR at its fastest": """With both
        tuned, and at equal accuracy, it is {speeds[0]} on {0:count} rows, and {speeds[2]} on {4:count}.""",
    "Draws on which `solve` is first to within 1e-4 of the SDP": """Our faster form, `solve`, comes within 0.01% before
        tuned NLR on {0:count} of {1:count} draws. It owes part of that to a step that rounds its factor and refines
        the clusters by local search.""",
    "No spurious critical points on real instances": """On real data, Newton's method stops at a poor local minimum in
        {0:count} of {1:count} runs.""",
}
_SPEED = r"([\d.]+)× (faster|slower)"


def verdicts(read: Read) -> str:
    judged = pd.concat([read("claims"), read("findings")]).dropna(subset="ours").set_index("claim")
    ends = read("nlr_vs_newton/trials").query("part == 'accuracy'").groupby("solver")["explained"].median()
    at_equal_accuracy = _speeds(judged.loc[_RACE, "ours"].partition("to 1e-3, ")[2].partition(";")[0])
    equal = "".join(_EQUAL.format(words) for words in at_equal_accuracy)

    bullets: dict[str, list[str]] = {heading: [] for heading in (*_HEADINGS.values(), "Open")}
    for name, template in (_CLAIMS | _FINDINGS).items():
        if name in judged.index:
            ours, paper, verdict = judged.loc[name, ["ours", "paper", "verdict"]]
            heading = _HEADINGS.get(verdict, "Open")
            if name in _FINDINGS:
                heading = "[Our own findings](results/README.md#our-own-findings)"
            sentence = fill(template, *_numbers(ours), speeds=_speeds(ours), paper=paper, ends=ends, equal=equal)
            bullets.setdefault(heading, []).append(sentence)
    return "\n".join(f"- **{heading}:** {' '.join(sentences)}" for heading, sentences in bullets.items() if sentences)


def _numbers(text: str) -> list[float]:
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def _speeds(text: str) -> list[str]:
    """Put each ratio to NLR's time into words. One that rounds to 1 has no winner."""
    words = [fill("{0:2} times {1} than NLR", float(ratio), way) for ratio, way in re.findall(_SPEED, text)]
    return ["about as fast as NLR" if each.startswith("1 times") else each for each in words]
