"""The one-line answer that `estimate` leads with: the range between two rules that err in opposite directions."""

from factorsim.config.document import Document
from factorsim.empirical.applying import PreparedPanel
from factorsim.errors import DesignError, EstimationError
from factorsim.estimators.number.flags import hit_r_max
from factorsim.estimators.number.trends import may_trend
from factorsim.text import counted

# tools/headline.py chose this pair, and docs/league.md says how often it holds the truth.
RULES = {"the eigenvalue ratio": {"method": "er", "mock": True}, "Fan, Guo and Zheng's rule": {"method": "act"}}
SMALLEST = (60, 40)  # the league's least T and n


def headline(prepared: PreparedPanel) -> tuple[dict[str, int] | None, str]:
    """The range, if both rules can run, and the sentence."""
    found = []
    for name, rule in RULES.items():
        try:
            found.append(prepared.count(prepared.resolve(rule, Document(name))))
        except (DesignError, EstimationError) as error:
            return None, f"No headline, since {name} gives no count: {prepared.reason(error)}."
    low, high = sorted(int(one.count or 0) for one in found)
    if low == high:
        sentence = f"{counted(low, 'factor')} ({' and '.join(RULES)} agree)."
    else:
        sentence = f"{low} to {high} factors; run `factorsim advise`."
    if any(hit_r_max(one.flags) for one in found):
        sentence += " The search stopped at r_max, so there may be more."
    if any(size < least for size, least in zip(prepared.panel.frame.shape, SMALLEST)):
        sentence += " This answer is untested on so small a panel."
    if may_trend(prepared.complete)[0]:
        sentence += " This presumes stationary series, and these may trend."
    return {"low": low, "high": high}, sentence
