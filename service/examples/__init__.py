"""Request bodies that run as they stand."""

from dataclasses import dataclass
from importlib.resources import files

from service.errors import look_up


@dataclass(frozen=True)
class Example:
    name: str
    operation: str
    description: str

    def text(self) -> str:
        return files("service.examples").joinpath(f"{self.name}.json").read_text("utf-8")


EXAMPLES = (
    Example("hibiki-shibahara", "plans/optimize", "Hibiki and Shibahara's base case, in yen"),
    Example("couple", "plans/optimize", "A couple in eight lines, with defaults for the rest"),
    Example(
        "single",
        "plans/optimize",
        "One person, in million yen, with a glide path, a reserve and random inflation",
    ),
    Example(
        "early-widow", "plans/evaluate", "A plan to claim at 69, if he dies at 70 and she at 98"
    ),
    Example("increment-rates", "plans/sensitivity", "Increments from 0.70% down to 0.54% a month"),
    Example("own-paths", "lpm/solve", "One annuity on three paths of three years"),
)


def find_example(name: str) -> Example:
    return look_up("example", name, {example.name: example for example in EXAMPLES})
