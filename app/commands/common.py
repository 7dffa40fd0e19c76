"""What several commands need."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from core.errors import OutputError
from core.files import PathLike, check_target
from core.findings import Finding
from core.formats.logs import read_log
from core.recording import Recording


def say(text: str) -> None:
    print(text, file=sys.stderr)


def say_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        say(f"{finding.severity}: {finding.sentence}")


def read_pair(options: Namespace) -> tuple[Recording, Recording]:
    return read_log(options.proximal, rate_hz=options.rate), read_log(options.distal, rate_hz=options.rate)


def check_targets(targets: Iterable[Path | None], recordings: Iterable[Recording], *inputs: PathLike | None) -> None:
    """Before the work, so that a bad name costs no time and leaves no half set of files."""
    wanted = [target for target in targets if target]
    protected = [*filter(None, inputs), *(file for recording in recordings for file in recording.source.files)]
    for target in wanted:
        check_target(target, protected)
        if sum(other.resolve() == target.resolve() for other in wanted) > 1:
            raise OutputError(f"{target.name} is given for two outputs; choose a name for each.")
