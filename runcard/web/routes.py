"""The JSON API. The docstrings here become its OpenAPI description."""

import io
import zipfile
from typing import Annotated
from urllib.parse import unquote

from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from runcard.api import diff
from runcard.output.exports import Export, Format, render_export
from runcard.schema.plan import Plan
from runcard.schema.store import plan_json
from runcard.verify.report import Comparison
from runcard.web import views
from runcard.web.bodies import Answer, Correction, DispatchQuery, ProfileText
from runcard.web.review import Review

router = APIRouter()

_ANY_FILE = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}


def _review(request: Request) -> Review:
    review: Review = request.app.state.review
    return review


def _version(
    if_match: Annotated[str | None, Header(description="The review's `version`. If it has moved on: 412.")] = None,
) -> str | None:
    return if_match and if_match.strip('"')


TheReview = Annotated[Review, Depends(_review)]
Version = Annotated[str | None, Depends(_version)]


def _export(
    review: TheReview,
    to: Format,
    totals: Annotated[bool, Query(description="Give levels as running totals, not additions.")] = False,
    force: Annotated[bool, Query(description="Export for Resgrid although a question is open.")] = False,
) -> Export:
    now = review.current()
    return render_export(now.need_plan(), to, now.profile, totals=totals, force=force)


TheExport = Annotated[Export, Depends(_export)]


@router.get("/review")
def get_review(review: TheReview) -> views.ReviewView:
    """The documents, the cards in words, the findings and what became of each passage. Every change returns this."""
    return views.review_view(review.current(), review.folder)


@router.post("/documents", openapi_extra={"requestBody": {"required": True, **_ANY_FILE}})
async def add_document(
    request: Request,
    review: TheReview,
    version: Version,
    name: Annotated[str, Query(max_length=255, description="Its file name.")],
    replaces: Annotated[str | None, Query(description="Id of the document that it is a revision of.")] = None,
    pdf_password: Annotated[str, Header(description="Percent-encoded. It is kept in memory only.")] = "",
) -> views.ReviewView:
    """Adds the file that is the request's body. A file with the name of one under review is its next revision."""
    await run_in_threadpool(review.add, name, await request.body(), replaces, unquote(pdf_password), version)
    return await run_in_threadpool(get_review, review)


@router.get("/documents/{document_id}")
def get_document(review: TheReview, document_id: str) -> views.DocumentView:
    """The document's paragraphs and tables, with their places."""
    return views.document_view(review.document(document_id))


@router.delete("/documents/{document_id}")
def remove_document(review: TheReview, version: Version, document_id: str) -> views.ReviewView:
    """Takes a document out of the plan."""
    review.remove(document_id, version)
    return get_review(review)


@router.get("/documents/{document_id}/pages/{page}", response_class=Response, responses={200: _ANY_FILE})
def get_page(review: TheReview, document_id: str, page: int) -> Response:
    """A JPEG of a page of a PDF or scan. A source's `box` is measured on this picture."""
    return Response(review.picture(document_id, page), media_type="image/jpeg")


@router.post("/answers")
def answer_question(review: TheReview, version: Version, answer: Answer) -> views.ReviewView:
    """Writes the answer to a question into the profile."""
    review.answer(answer.finding, answer.answer, version)
    return get_review(review)


@router.post("/corrections")
def correct_reading(review: TheReview, version: Version, correction: Correction) -> views.ReviewView:
    """Writes into the profile how to read a cell or paragraph."""
    review.correct(correction, version)
    return get_review(review)


@router.put("/profile")
def replace_profile(review: TheReview, version: Version, profile: ProfileText) -> views.ReviewView:
    """Replaces the whole profile, unless the new one has a mistake."""
    review.replace_profile(profile.text, version)
    return get_review(review)


@router.post("/undo")
def undo(review: TheReview, version: Version) -> views.ReviewView:
    """Takes back the last change."""
    review.undo(version)
    return get_review(review)


@router.post("/dispatch")
def dispatch(review: TheReview, query: DispatchQuery) -> views.DispatchView:
    """Who goes, who covers and who moves up. If no card fits, or several do, the failure lists the choices."""
    return views.dispatch_view(review.current().need_plan(), query)


@router.get("/changes")
def get_changes(review: TheReview) -> Comparison:
    """What the new revisions change in dispatch. Both plans are made with the present profile."""
    now = review.current()
    return diff(review.earlier_plan(now), now.need_plan())


@router.get("/plan", response_model=Plan)
def get_plan(review: TheReview) -> Response:
    """The same bytes as `runcard convert` writes."""
    return _attachment("plan.json", plan_json(review.current().need_plan()).encode(), "application/json")


@router.get("/profile", response_class=Response, responses={200: _ANY_FILE})
def get_profile(review: TheReview) -> Response:
    """The profile, as a TOML file."""
    return _attachment("profile.toml", review.folder.read()[0].profile.encode())


@router.get("/exports/{to}", response_class=Response, responses={200: _ANY_FILE})
def get_export(to: Format, export: TheExport) -> Response:
    """The plan for another system. An export of several files comes as a ZIP archive."""
    if len(export.files) == 1:
        return _attachment(*next(iter(export.files.items())))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for name, data in export.files.items():
            zipped.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return _attachment(f"{to}.zip", archive.getvalue())


@router.get("/exports/{to}/lost")
def get_export_losses(export: TheExport) -> list[str]:
    """What the plan says and that export cannot."""
    return export.lost


@router.get("/activity")
async def get_activity(request: Request) -> views.Activity:
    """What is being read now. It answers at once, however busy the review is."""
    reader = _review(request).reader
    done, total = reader.pages
    return views.Activity(reading=reader.doing, pages_done=done, pages=total)


@router.post("/stop", status_code=204)
async def stop(request: Request) -> None:
    """Abandons the reading in hand. The call that began it fails, and changes nothing."""
    _review(request).reader.stop()


def _attachment(name: str, data: bytes, media_type: str = "application/octet-stream") -> Response:
    return Response(data, media_type=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
