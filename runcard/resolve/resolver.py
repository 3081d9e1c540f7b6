"""Answers questions from one plan."""

from runcard.errors import QueryError
from runcard.resolve.cards import choose_card
from runcard.resolve.levels import levels_up_to
from runcard.resolve.matching import Fit, best_fit
from runcard.resolve.modes import modes_for, with_modes
from runcard.resolve.movements import Picture, Placed
from runcard.schema.card import Card, Condition, Level, Package
from runcard.schema.dispatch import Dispatch, DispatchedUnit, Query
from runcard.schema.plan import Plan


class Resolver:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._questions = {finding.id: finding for finding in plan.open_questions}
        self._everywhere = [finding.id for finding in plan.open_questions if finding.affects_all]
        self._crews = {crew.type: crew.minimum for crew in plan.staffing}

    def resolve(self, query: Query) -> Dispatch:
        """Raises QueryError if no card, level or code fits, or several do."""
        modes = modes_for(self._plan.policy.modes, query.code) if query.code else None
        if modes and not (query.incident or query.area or query.level):
            return self._with_questions(Dispatch(modes=modes), [])
        card = choose_card(self._plan, query)
        dispatch = self.dispatch(card, levels_up_to(card, query.level), query.when)
        if modes:
            dispatch.modes, dispatch.scene = modes, with_modes(dispatch.scene, modes)
        return dispatch

    def dispatch(self, card: Card, levels: list[Level], when: tuple[str, ...] = ()) -> Dispatch:
        """The picture after `levels`, for a caller that holds the card already."""
        picture = Picture(when, questions=list(card.questions))
        for level in levels:
            picture.apply(level)
        self._add_packages(picture, card)
        scene = [placed.dispatched(picture.step) for placed in picture.scene]
        dispatch = Dispatch(
            card=card.id,
            incident=card.incident,
            area=card.area,
            level=levels[-1].label,
            scene=scene,
            cover=[placed.dispatched(picture.step, covering=True) for placed in picture.cover],
            conditional=[placed.dispatched(picture.step, covering=True) for placed in picture.waiting],
            actions=picture.actions,
            staffing=self._staffing(scene),
            unmatched=[text for text in when if text not in picture.heard and not best_fit(text, card.conditions)],
        )
        return self._with_questions(dispatch, picture.questions)

    def _with_questions(self, dispatch: Dispatch, ids: list[str]) -> Dispatch:
        touching = dict.fromkeys([*ids, *self._everywhere])
        dispatch.findings = [self._questions[each] for each in touching if each in self._questions]
        dispatch.needs_review = bool(dispatch.findings)
        return dispatch

    def _add_packages(self, picture: Picture, card: Card) -> None:
        asked = {text: self._package(text, card, text in picture.heard) for text in picture.when}
        picture.heard.update(text for text, package in asked.items() if package)
        for package in self._plan.packages:
            if any(package is chosen for chosen in asked.values()):
                picture.add(package.name, package.requirements, package.actions, package.questions)
            elif card.id in package.offered_on:
                request = Condition(text=package.text or f"{package.name}, on request", names=[package.name])
                for requirement in package.requirements:
                    waiting = requirement.model_copy(update={"condition": request})
                    picture.waiting.append(Placed(waiting, waiting.count, package.name, 0))

    def _package(self, asked: str, card: Card, names_a_condition: bool) -> Package | None:
        fits = [(best_fit(asked, [package.name]), package) for package in self._plan.packages]
        best = max((found for found, _ in fits), default=Fit.NONE)
        if not best or (best < Fit.TYPO and (names_a_condition or best_fit(asked, card.conditions))):
            return None
        packages = [package for found, package in fits if found == best]
        packages = [package for package in packages if card.id in package.offered_on] or packages
        if len(packages) > 1:
            raise QueryError(f'Several packages fit "{asked}".', [package.name for package in packages])
        return packages[0]

    def _staffing(self, scene: list[DispatchedUnit]) -> int | None:
        """An either-or counts its smallest crew. A type with no stated crew leaves the sum unknown."""
        total = 0
        for unit in scene:
            types = unit.any_of or [unit.type]
            if not all(each in self._crews for each in types):
                return None
            total += (unit.count or 1) * min(self._crews[each] for each in types)
        return total if scene else None
