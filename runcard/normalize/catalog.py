"""Every kind of finding: its severity, what it means and what to do. docs/findings.md is made from this."""

from dataclasses import dataclass

from runcard.schema.finding import Severity


@dataclass(frozen=True, slots=True)
class Rule:
    severity: Severity
    meaning: str
    advice: str = ""

    def takes(self, answer: str, candidates: list[str]) -> bool:
        """Whether the answer is one that the advice offers. Any other would close the question and change nothing."""
        said = answer.casefold()
        return "plain words" in self.advice or f'"{said}"' in self.advice or said in map(str.casefold, candidates)


_ANSWER = 'Answer it in the profile ("runcard profile init" writes one): '
_IN_PLAIN_WORDS = _ANSWER + 'a candidate, "as read", "ignore", or the units in plain words.'
_TELL_THE_AUTHOR = "Ask the document's author which is right."

RULES = {
    "unclear-entry": Rule("question", "A cell or list entry can be read in more than one way, or has words that are not understood.", _IN_PLAIN_WORDS),
    "unclear-column": Rule("question", "A column holds units, but its header does not say what they are.", _ANSWER + 'the header in plain words, such as "Cover Engine", or "as read", or "ignore".'),
    "uncertain-scan": Rule("question", "A scanned cell was recognised with low confidence, or has ink that gave no text.", "Look at the cell. " + _IN_PLAIN_WORDS),
    "unread-text": Rule("question", "A sentence or a row seems to assign units, but was not understood.", _IN_PLAIN_WORDS),
    "unread-table": Rule("question", "A table has columns of units, but its layout was not understood.", _ANSWER + '"ignore" if it assigns nothing. Otherwise give its headers as [[column]] entries.'),
    "unread-content": Rule("question", "A page, or some text on it, could not be read from the file.", "Look at that place. " + _ANSWER + '"ignore" if it assigns nothing.'),
    "totals-or-additions": Rule("question", "The levels look like running totals, but the document does not say so.", _ANSWER + '"totals" or "additions".'),
    "total-differs": Rule("question", "A printed total is not the sum of the units beside it.", _TELL_THE_AUTHOR + " " + _ANSWER + '"as read" keeps the units.'),
    "restatement-differs": Rule("question", "The document gives a level twice, with different units.", _TELL_THE_AUTHOR + " " + _ANSWER + "the candidate to use."),
    "defined-twice": Rule("question", "Two documents give the same card, and their dates do not say which is in force.", _ANSWER + "the file that is in force."),
    "unclear-mode": Rule("question", "A response mode is given for the first-due unit but not for the others.", _ANSWER + "the mode of the other units."),
    "station-in-two-agencies": Rule("warning", "One station number stands under two agencies, one of them only once.", _TELL_THE_AUTHOR),
    "two-document-numbers": Rule("warning", "The document calls itself by two numbers.", _TELL_THE_AUTHOR),
    "two-phone-numbers": Rule("warning", "One agency is printed with different phone numbers.", _TELL_THE_AUTHOR),
    "due-twice": Rule("warning", "A named vehicle is due in two places, or is called to where it already is.", _TELL_THE_AUTHOR),
    "skipped-level": Rule("warning", "A card's numbered alarms leave one out.", "Check that no row is missing from the document."),
    "never-covered": Rule("warning", 'A company comes "from cover" but no earlier level sends it to cover.', _TELL_THE_AUTHOR),
    "missing-note": Rule("question", "A cell cites a note that the document does not have. The note could be a condition.", _IN_PLAIN_WORDS),
    "uncited-note": Rule("warning", "No cell cites this note.", "Check whether a cell has lost its mark."),
    "thin-first-alarm": Rule("warning", "A structure fire's first alarm brings fewer people than the profile's minimum.", "Check the card against the department's staffing standard."),
    "similar-names": Rule("warning", "Two agency names are nearly alike, and nothing shows that they are one. They are kept apart.", "If they are one, list one as the other's alias in the profile. If not, list it under never_merge."),
    "department-guessed": Rule("warning", "No title names the department, so the agency that leads the first alarm is taken as its own.", "Give the department's name in the profile."),
    "stale-answer": Rule("warning", "The profile answers a question that these documents no longer raise.", "If the text changed, answer the new question. Then remove this entry."),
    "unused-entry": Rule("warning", "A profile entry matches nothing in these documents.", "Check its spelling, or remove it."),
    "reader-warning": Rule("warning", "The file has tracked changes, hidden content, or a doubtful encoding or layout.", "Check that the plan follows what is in force."),
    "name-corrected": Rule("note", "A misspelt or shortened agency name was taken as another, on the evidence given.", "If they are two agencies, list them under never_merge in the profile."),
    "restatement-agrees": Rule("note", "The document gives a level twice, with the same units. It counts once."),
    "superseded": Rule("note", "An assignment that the document, or a later one, replaces is not used."),
    "generic-card-differs": Rule("note", "A card that names no area sends other numbers than the area cards do."),
    "from-scan": Rule("note", "The plan was made from a picture of a page.", "Compare the plan with the page before it is used."),
}  # fmt: skip
