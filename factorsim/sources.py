"""The papers that methods cite. docs/methods.md makes its bibliography from these."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    authors: str
    year: int
    where: str

    def __str__(self) -> str:
        return f"{self.authors} ({self.year})"


# The five papers whose tables are rerun.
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
AHN_HORENSTEIN = Source("Ahn and Horenstein", 2013, "Econometrica")
BAI_2003 = Source("Bai", 2003, "Econometrica")
BAI_2004 = Source("Bai", 2004, "Journal of Econometrics")
BAI_NG = Source("Bai and Ng", 2002, "Econometrica")
BOIVIN_NG = Source("Boivin and Ng", 2006, "Journal of Econometrics")
HE_LI_LIU_ZHOU = Source("He, Li, Liu and Zhou", 2023, "Huber principal component analysis")
STOCK_WATSON = Source("Stock and Watson", 2002, "Journal of Business and Economic Statistics")
