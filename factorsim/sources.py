"""What methods rest on: the papers that they cite, and the evidence that an estimator computes what it should."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    authors: str
    year: int
    where: str

    def __str__(self) -> str:
        return f"{self.authors} ({self.year})"


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


@dataclass(frozen=True)
class Evidence:
    """What the tests compare an estimator with. tests/programs/test_evidence.py holds each entry to that."""

    printed: Sequence[str] = ()  # shipped studies in which most of its printed values are reproduced
    missed: Sequence[str] = ()  # shipped studies in which most are not
    authors: Sequence[str] = ()  # programs by the method's authors
    others: Sequence[str] = ()  # programs by third parties
    note: str = ""  # what limits the comparisons

    @property
    def strongest(self) -> tuple[int, str]:
        """Its best kind of evidence: the rank, and the name."""
        if self.printed:
            return 1, "a printed table"
        if self.authors:
            return 2, "its authors' program"
        if self.others:
            return 3, "a third party's program"
        if self.missed:
            return 5, "its formula alone, and it misses print"
        return 4, "its formula alone"

    def __str__(self) -> str:
        openings = {
            "It reproduces most of its printed values in": self.printed,
            "It fails to reproduce most of its printed values in": self.missed,
            "It agrees with its authors' code in": self.authors,
            "It agrees with third parties' code in": self.others,
        }
        sentences = [f"{opening} {_listed(names)}." for opening, names in openings.items() if names]
        if not (self.printed or self.authors or self.others):
            sentences.append("It rests on its formula alone.")
        return " ".join([*sentences, self.note]).strip()


FORMULA_ALONE = Evidence()
ALESSI_TABLES = ["alessi_2010_table1", "alessi_2010_table2"]
AMENGUAL_TABLE = ["amengual_2007_table1"]
BAI_NG_TABLES = [f"bai_ng_2002_table{number}" for number in (2, 3, 4, 6)]
BAI_NG_MISSED = ["bai_ng_2002_table7", "bai_ng_2002_table8"]  # see docs/papers/bai-ng.md
BARIGOZZI_TABLES = [f"barigozzi_table{number}" for number in range(1, 6)]
CANER_TABLES = [f"caner_table{number}" for number in range(1, 7)]  # those that have the bridge's rivals
ALWAYS_R_MAX = "Every count in the programs' stored answers is r_max, so those show little."
OUYSSE_NOT_COMPARABLE = Evidence(note="Its printed values in Ouysse's tables are not comparable with a rerun.")

# The five papers whose own methods and designs the package was built around.
BARIGOZZI_CHO = Source(
    "Barigozzi and Cho",
    2022,
    "Consistent estimation of high-dimensional factor models when the factor number is over-estimated, June version",
)
CANER_HAN = Source(
    "Caner and Han",
    2013,
    "Selecting the correct number of factors in approximate factor models: the large panel case with group bridge "
    "estimators, November version",
)
FREYALDENHOVEN = Source(
    "Freyaldenhoven",
    2021,
    "Factor models with local factors: determining the number of relevant factors, April version",
)
GAO_TSAY = Source(
    "Gao and Tsay",
    2022,
    "Structural-factor modeling of high-dimensional time series: another look at factor models with diverging "
    "eigenvalues, February version",
)
OUYSSE = Source(
    "Ouysse", 2017, "Constrained principal components estimation of large approximate factor models, October version"
)

# Others that several files cite. A paper that one file cites stands in that file.
ABC = Source("Alessi, Barigozzi and Capasso", 2010, "Statistics and Probability Letters")
AHN_HORENSTEIN = Source("Ahn and Horenstein", 2013, "Econometrica")
AMENGUAL_WATSON = Source("Amengual and Watson", 2007, "Journal of Business and Economic Statistics")
BAI_2003 = Source("Bai", 2003, "Econometrica")
BAI_2004 = Source("Bai", 2004, "Journal of Econometrics")
BAI_NG = Source("Bai and Ng", 2002, "Econometrica")
BOIVIN_NG = Source("Boivin and Ng", 2006, "Journal of Econometrics")
HE_LI_LIU_ZHOU = Source("He, Li, Liu and Zhou", 2023, "Huber principal component analysis")
STOCK_WATSON = Source("Stock and Watson", 2002, "Journal of Business and Economic Statistics")
