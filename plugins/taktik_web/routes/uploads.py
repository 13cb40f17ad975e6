"""Files on the page: how they are read, and how they go into a plant or get another problem's plan."""

import asyncio
from http import HTTPStatus
from typing import Literal

from fastapi import APIRouter, Response

from taktik.wording import listed, quoted
from taktik_scheduling import desk
from taktik_web import limits, revising
from taktik_web.child.files import Files, TakenIn
from taktik_web.refusal import Refusal
from taktik_web.requests import Answers, Confirming, Opening, Solving
from taktik_web.routes.answers import DOWNLOAD, as_json, run_state
from taktik_web.runs import Run
from taktik_web.service import Service
from taktik_web.store.plants import Plant
from taktik_web.store.uploads import Upload

Download = Literal["plan.xlsx", "plan.html", "plan.json", "input.xlsx", "input.json"]


def files_of_export(plant: Plant) -> Files | None:
    """The last one, as it was read."""
    if (source := plant.document.source) is None:
        return None
    return Files({name: plant.file(digest) for name, digest in source["files"].items()}, [], **source["settings"])


def add_upload_routes(router: APIRouter, service: Service) -> None:
    uploads, plants, file_job = service.uploads, service.plants, service.children.file_job

    async def as_told(upload: Upload) -> tuple[Files, int, desk.State | None]:
        """With the revision and the state of its plant."""

        def read() -> tuple[Files, int, desk.State | None]:
            answers = Answers(**upload.answers)
            files = Files(upload.files, [flag for answer in answers.flags for flag in answer])
            if upload.plant is None:
                return files, 0, None
            with plants.reading(upload.plant) as plant:
                state, source = plant.document.state, plant.document.source
            reading = source["settings"]["reading"] if source and answers.keeps_reading else None
            defaults = desk.defaults_for_export(state, answers.now)
            unsettled = [doubt["name"] for doubt in state.doubts]
            return files._replace(reading=reading, defaults=defaults, unsettled=unsettled), plant.revision, state

        return await asyncio.to_thread(read)

    async def shown(upload: Upload) -> Response:
        fields = upload._asdict() | {"files": list(upload.files), "result": upload.result is not None}
        files, revision, state = await as_told(upload)
        fields |= {
            "run": service.runs.under_way(upload.id),
            "revision": revision,
            "by_kept_reading": bool(files.reading),
        }
        if state and upload.reading["is_complete"]:
            try:
                fields["news"] = (await file_job("take_in", files=files, state=state._replace(solved=None))).merged.news
            except Refusal as refusal:
                fields["obstacle"] = refusal.message
        return as_json(fields)

    async def found(id: str) -> Upload:
        return await asyncio.to_thread(uploads.get, id)

    @router.get("/page/uploads")
    def list_uploads() -> Response:
        return as_json(uploads.listed())

    @router.post("/page/uploads")
    async def open_files(body: Opening) -> Response:
        def first_answers() -> Answers:
            if body.plant is None:
                return Answers()
            with plants.reading(body.plant) as plant:
                return Answers(now=desk.present(plant.document.state, revising.clock_of(plant.time_zone)))

        if body.example is None:
            contents = _uploaded(body)
        else:
            contents = {f"{body.example}.xlsx": await file_job("template", problem=body.example, example=None)}
        answers = (await asyncio.to_thread(first_answers)).model_dump()
        reading = await file_job("read", files=(await as_told(Upload("", body.plant, contents, answers, {})))[0])
        plant = body.plant if reading["problem"] in (None, "scheduling") else None
        return await shown(await asyncio.to_thread(uploads.add, plant, contents, answers, reading))

    @router.get("/page/uploads/{id}")
    async def get_upload(id: str) -> Response:
        return await shown(await found(id))

    @router.put("/page/uploads/{id}/answers")
    async def answer(id: str, body: Answers) -> Response:
        upload = (await found(id))._replace(answers=body.model_dump(), result=None)
        upload = upload._replace(reading=await file_job("read", files=(await as_told(upload))[0]))
        await asyncio.to_thread(uploads.set, id, answers=upload.answers, reading=upload.reading, result=None)
        return await shown(upload)

    @router.delete("/page/uploads/{id}")
    def discard(id: str) -> Response:
        uploads.delete(id)
        return as_json({})

    @router.post("/page/uploads/{id}/confirm")
    async def confirm(id: str, body: Confirming) -> Response:
        files, base, state = await as_told(upload := await found(id))
        taken: TakenIn = await file_job("take_in", files=files, state=state and state._replace(solved=None))

        def keep() -> str:
            name = body.name or next(iter(files.contents))[: limits.LONGEST_NAME]
            with plants.writing(upload.plant) if upload.plant else plants.creating(name, body.time_zone) as plant:
                plant.take_over(upload.id)
                digests = {name: plant.add_file(content) for name, content in files.contents.items()}
                source = {"files": digests, "settings": {"reading": taken.reading, "defaults": files.defaults}}
                if state is None:
                    revising.start(plant, taken.merged.state, f"Start from {listed(files.contents)}", source)
                else:
                    revising.require_current(plant, body.revision)
                    revising.adopt(plant, "import", base, _outcome(taken.merged, state, files), source)
            return plant.id

        return as_json({"id": await asyncio.to_thread(keep)})

    @router.post("/page/uploads/{id}/solve")
    async def solve(id: str, body: Solving) -> Response:
        async def keep(result: bytes) -> bytes:
            if (await found(id)).answers == upload.answers:
                await asyncio.to_thread(uploads.set, id, result=result)
            return result

        arguments = {"files": (await as_told(upload := await found(id)))[0], "time_limit": body.time_limit}
        run = Run(service.children.solves, "solve_upload", arguments, body.time_limit, keep, subject=id)
        return run_state(service.runs.add(run), HTTPStatus.ACCEPTED)

    @router.get("/page/uploads/{id}/files/{name}")
    async def download(id: str, name: Download) -> Response:
        files = (await as_told(upload := await found(id)))[0]
        return Response(
            await file_job("download_of_upload", name=name, files=files, result=upload.result), media_type=DOWNLOAD
        )


def _outcome(merged: desk.Merged, before: desk.State, files: Files) -> revising.Outcome:
    counts = ", ".join(f"{len(merged.news[kind]):,} {kind}" for kind in ("new", "changed", "gone"))
    title = f"Take in {listed(files.contents)}, with these orders: {counts}"
    return revising.Outcome(merged.state._replace(solved=before.solved), [title], orders=merged.gone)


def _uploaded(body: Opening) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for file in body.files:
        if files.setdefault(file.name, file.content) != file.content:
            raise Refusal(HTTPStatus.BAD_REQUEST, f"two files are called {quoted(file.name)}; rename one")
    if not files:
        raise Refusal(HTTPStatus.BAD_REQUEST, "choose a file")
    if sum(map(len, files.values())) > limits.LARGEST_UPLOAD:
        cause = f"the files are larger than the limit of {limits.LARGEST_UPLOAD // 2**20} MiB; use the command line"
        raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause)
    return files
