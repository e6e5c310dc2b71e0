"""What all of a project's records have in common."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, SerializerFunctionWrapHandler, model_serializer

from tolstudio.engine.numbers import LARGEST

Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST, strict=True)]
Positive = Annotated[float, Field(gt=0, le=LARGEST, strict=True)]
Amount = Annotated[float, Field(ge=0, le=LARGEST, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]

_BLANKS: tuple[object, ...] = (None, "", (), {})


class Record(BaseModel):
    """An immutable record. Fields that this version does not know are kept, so saving loses nothing."""

    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return self.model_validate({**dict(self), **changes})

    def unknown_fields(self, path: str = "") -> Iterator[str]:
        """The paths of the fields, here or deeper, that this version keeps but does not use."""
        yield from (path + key for key in self.model_extra or ())
        for key, value in self.__dict__.items():
            if isinstance(value, Record):
                yield from value.unknown_fields(f"{path}{key}/")
            elif isinstance(value, tuple | dict):
                for label, item in value.items() if isinstance(value, dict) else enumerate(value):
                    if isinstance(item, Record):
                        yield from item.unknown_fields(f"{path}{key}/{label}/")

    @model_serializer(mode="wrap")
    def _without_blanks(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        # Other defaults are written out, so that a file's meaning never rests on a later release's.
        data: dict[str, Any] = dump(self)
        for key, field in type(self).model_fields.items():
            if field.default in _BLANKS and self.__dict__[key] == field.default:
                data.pop(key, None)
        return data


class Draft(Record):
    """Text that was typed into a field and cannot be read yet, and why."""

    text: str
    cause: str


class Editable(Record):
    """A record that keeps unreadable entries, by field, until they are corrected."""

    drafts: dict[str, Draft] = {}

    def with_draft(self, field: str, draft: Draft | None) -> Self:
        others = {key: value for key, value in self.drafts.items() if key != field}
        return self.replace(drafts=others | {field: draft} if draft else others)
