"""What a row in the table of operations holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from service.errors import validate
from service.models.base import Input, Output
from service.text_input import read_json

# As `solver.planning.Progress`, which would bring in the solver's libraries.
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Operation:
    """`name` is the route less `/v1/`. The function's docstring describes it in the API docs.

    A `quick` one takes milliseconds on a small body and needs no solver process.
    """

    name: str
    summary: str
    request: type[Input]
    response: type[Output]
    function: Callable[[Any, Progress], Output]
    quick: bool = False

    def parse(self, body: bytes) -> Input:
        return validate(self.request, read_json(body))

    def run(self, body: bytes, progress: Progress = lambda share: None) -> Output:
        return self.function(self.parse(body), progress)
