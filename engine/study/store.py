"""The folder that keeps each finished instance in a file of its own, and failures apart."""

import json
import os
from pathlib import Path

import platformdirs

from engine.batch.pools import Record
from engine.errors import InputError
from engine.formats.files.target import writing
from engine.study.instance import Instance

FORMAT_NAME = "stdn-study-instance"
VERSION = 1
_KEYS = (
    "time_limit stopped horizon travel_times cost_range wait_cost_range outcomes states hyperarcs links "
    "points extreme_points increases epsilon seconds phase_one_seconds triangles adaptive"
)


def default_folder() -> Path:
    """The folder named by STDN_STUDY_FOLDER, or else one among the user's application data."""
    return Path(os.environ.get("STDN_STUDY_FOLDER") or platformdirs.user_data_path("stdn-explorer") / "study")


class Store:
    """Reads and writes the records in one folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def prepare(self) -> None:
        """Make the folder, so that one that cannot be used is refused before any work is done."""
        try:
            (self._folder / "failed").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot keep results in {self._folder}: {error.strerror}.") from None

    def keep(self, instance: Instance, record: Record) -> None:
        """Write a record. A result takes the place of an earlier failure, but not the other way round."""
        result, failure = self._paths(instance)
        document = {"format": FORMAT_NAME, "version": VERSION, **instance._asdict(), **record}
        with writing(failure if "error" in record else result) as stream:
            stream.write(json.dumps(document, default=float).encode())
        if "error" not in record:
            failure.unlink(missing_ok=True)

    def result(self, instance: Instance) -> Record | None:
        """The instance's result. A damaged file counts as none, so the instance is solved again."""
        record = _read(self._paths(instance)[0])
        return record if record.keys() >= set(_KEYS.split()) else None

    def failure(self, instance: Instance) -> str | None:
        """Why the last try at the instance failed, if it did."""
        return _read(self._paths(instance)[1]).get("error")

    def forget(self, instance: Instance) -> None:
        """Remove what is kept of the instance."""
        for path in self._paths(instance):
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"Cannot remove {path}: {error.strerror}.") from None

    def _paths(self, instance: Instance) -> tuple[Path, Path]:
        return self._folder / f"{instance.name}.json", self._folder / "failed" / f"{instance.name}.json"


def _read(path: Path) -> Record:
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    if not (isinstance(record, dict) and record.get("format") == FORMAT_NAME):
        return {}
    if record.get("version") != VERSION:
        raise InputError(f"{path} was written by a later release. Upgrade, or use another folder.")
    return record
