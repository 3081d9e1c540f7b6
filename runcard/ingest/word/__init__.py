"""Read a Word document (.docx), with its tracked changes taken as accepted."""

from runcard.errors import RuncardError
from runcard.ingest.budget import Budget
from runcard.ingest.document import Content, Notice, Paragraph, Place, Table
from runcard.ingest.flow.finish import finish
from runcard.ingest.flow.notices import quoted, shortened, tracked_changes
from runcard.ingest.options import ReadOptions
from runcard.ingest.package import DAMAGED, Element, Package, attribute, child, children, name_of, plain_text
from runcard.ingest.text.grids import with_typed_grids
from runcard.ingest.word.body import Body
from runcard.ingest.word.numbering import Numbering
from runcard.ingest.word.styles import Styles


def read_docx(data: bytes, options: ReadOptions) -> Content:
    package = Package(data)
    main = package.main_part()
    root = child(package.xml(main), "body")
    if root is None:
        raise RuncardError(DAMAGED)
    budget = Budget()
    body = Body(Styles(package.linked(main, "styles")), Numbering(package.linked(main, "numbering")), budget)
    sections = _sections(root)
    margins = {
        key: _flattened(body.blocks(list(package.xml(link.part))))
        for key, link in package.links(main).items()
        if link.kind in ("header", "footer") and package.has(link.part)
    }
    headers = [_in_margin(section, "header", margins) for section in sections]
    _mark_titles(headers)
    blocks: list[Paragraph | Table] = []
    footers: list[Paragraph] = []
    for section, header in zip(sections, headers, strict=True):
        blocks += [*header, *body.blocks(section)]
        footers += _in_margin(section, "footer", margins)
    for kind in ("footnote", "endnote"):
        for part in package.linked(main, f"{kind}s"):
            blocks += body.notes(part, kind)
    notices = body.notices + _changes(root)
    for comments in package.linked(main, "comments"):
        for comment in children(comments, "comment"):
            message = f"A comment in the margin was not read: {quoted(plain_text(comment))}."
            notices.append(Notice("hidden-content", message, Place()))
    return Content(finish(with_typed_grids([*blocks, *footers], budget, notices)), shortened(notices))


def _sections(root: Element) -> list[list[Element]]:
    sections: list[list[Element]] = [[]]
    for element in root:
        sections[-1].append(element)
        if child(element, "pPr", "sectPr") is not None:
            sections.append([])
    return [section for section in sections if section]


def _flattened(blocks: list[Paragraph | Table]) -> list[Paragraph]:
    passages = [passage for block in blocks for passage in (block.cells if isinstance(block, Table) else [block])]
    return [Paragraph(lines=[line], kind="furniture") for passage in passages for line in passage.lines]


def _in_margin(section: list[Element], kind: str, margins: dict[str, list[Paragraph]]) -> list[Paragraph]:
    """A section's headers or footers. Each is taken out of `margins`, so that it is given once."""
    last = section[-1]
    settings = last if name_of(last) == "sectPr" else child(last, "pPr", "sectPr")
    found = (margins.pop(attribute(reference, "id"), []) for reference in children(settings, f"{kind}Reference"))
    return list({paragraph.text: paragraph for paragraphs in found for paragraph in paragraphs}.values())


def _mark_titles(headers: list[list[Paragraph]]) -> None:
    """A header's line that changes from section to section is that section's title."""
    texts = [{paragraph.text for paragraph in header} for header in headers if header]
    shared = set.intersection(*texts) if texts else set()
    for header in headers:
        for paragraph in header:
            if paragraph.text not in shared:
                paragraph.kind = "heading"


def _changes(root: Element) -> list[Notice]:
    inserted, deleted = (
        [plain_text(change) for change in root.iter(*names)]
        for names in (("{*}ins", "{*}moveTo"), ("{*}del", "{*}moveFrom"))
    )
    return tracked_changes(inserted, deleted)
