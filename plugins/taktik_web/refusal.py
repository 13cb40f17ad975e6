"""An answer other than the one asked for, as it passes from a child process to the client."""

import errno
import json
from http import HTTPStatus
from typing import Any, Self

import taktik


class Refusal(Exception):
    def __init__(self, status: int, message: str, details: dict[str, Any] | None = None) -> None:
        super().__init__(status, message, details)
        self.status, self.message, self.details = status, message, details or {}

    @classmethod
    def of(cls, error: Exception) -> Self:
        if isinstance(error, cls):
            return error
        if isinstance(error, taktik.InputError):
            return cls(HTTPStatus.BAD_REQUEST, str(error), {"faults": [fault._asdict() for fault in error.faults]})
        if isinstance(error, taktik.SolverError):
            kept = {} if error.result is None else {"result": error.result.model_dump(mode="json")}
            return cls(HTTPStatus.INTERNAL_SERVER_ERROR, str(error), kept)
        if isinstance(error, taktik.TaktikError):
            return cls(HTTPStatus.BAD_REQUEST, str(error))
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return cls(HTTPStatus.INSUFFICIENT_STORAGE, "the disk is full; make room, and try again")
        return cls(HTTPStatus.INTERNAL_SERVER_ERROR, f"unexpected {type(error).__name__}: {error}")

    def fields(self) -> dict[str, Any]:
        return {"error": self.message, "faults": [], **self.details}

    def body(self) -> bytes:
        return json.dumps(self.fields()).encode()
