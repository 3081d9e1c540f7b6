"""Answers questions from one plan."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from runcard.errors import QueryError
from runcard.resolve.cards import choose_card, running_orders
from runcard.resolve.levels import levels_up_to
from runcard.resolve.matching import Fit, best_fit
from runcard.resolve.modes import modes_for, with_modes
from runcard.resolve.movements import Picture, Placed
from runcard.resolve.outages import Outages
from runcard.resolve.steps import Post, posts_of, step_between
from runcard.resolve.supply import Supply
from runcard.resolve.vehicles import Fleet
from runcard.schema.card import Card, Condition, Level, Package, PickList
from runcard.schema.dispatch import Dispatch, DispatchedAction, DispatchedUnit, Modes, Query
from runcard.schema.plan import Plan


@dataclass(frozen=True, slots=True)
class Request:
    """A question with its names looked up. Two that are equal have the same answer, however they were worded."""

    key: tuple[object, ...]
    modes: Modes | None
    when: tuple[str, ...] = ()
    unavailable: tuple[str, ...] = ()
    card: Card | None = field(default=None, compare=False)
    levels: list[Level] = field(default_factory=list, compare=False)
    order: list[PickList] = field(default_factory=list, compare=False)


class Resolver:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._questions = {finding.id: finding for finding in plan.open_questions}
        self._everywhere = [finding.id for finding in plan.open_questions if finding.affects_all]
        self._crews = {crew.type: crew.minimum for crew in plan.staffing}
        self._fleet = Fleet(plan)

    def resolve(self, query: Query) -> Dispatch:
        """Raises QueryError if no card, level or code fits, or several do."""
        return self.answer(self.look_up(query))

    def look_up(self, query: Query) -> Request:
        modes = modes_for(self._plan.policy.modes, query.code) if query.code else None
        if modes and not (query.incident or query.area or query.level):
            return Request((), modes, query.when, query.unavailable)
        card = choose_card(self._plan, query)
        levels = levels_up_to(card, query.level)
        order = running_orders(self._plan, query.area) if query.area else []
        order = [each for each in order if not each.cards or card.id in each.cards]
        key = (id(card), len(levels), levels[-1].label, *map(id, order))
        return Request(key, modes, query.when, query.unavailable, card, levels, order)

    def answer(self, request: Request) -> Dispatch:
        card, modes = request.card, request.modes
        if card is None:
            return self._with_questions(Dispatch(modes=modes, unmatched=[*request.when, *request.unavailable]), [])
        supply = self._supply(card, request)
        dispatch = self._dispatch(card, request.levels, request.when, supply)
        dispatch.running_order = request.order
        if supply:
            dispatch.unmatched += supply.never_called()
        if modes:
            dispatch.modes, dispatch.scene = modes, with_modes(dispatch.scene, modes)
        return dispatch

    def dispatch(self, card: Card, levels: list[Level], when: tuple[str, ...] = ()) -> Dispatch:
        """The picture after `levels` in the card's own terms: no vehicle is chosen from the roster or a list."""
        return self._dispatch(card, levels, when, None)

    @cached_property
    def _outages(self) -> Outages:
        return Outages(self._plan, self._fleet)

    def _supply(self, card: Card, request: Request) -> Supply | None:
        lists = [each for each in self._plan.pick_lists if not each.area_keys and card.id in (each.cards or [card.id])]
        out = {name: self._outages.named(name) for name in request.unavailable}
        needed = self._fleet.roster or request.order or out or (lists and card.repeating)
        return Supply(self._fleet, card, request.order, lists, out) if needed else None

    def _dispatch(self, card: Card, levels: list[Level], when: tuple[str, ...], supply: Supply | None) -> Dispatch:
        picture = Picture(when, questions=list(card.questions))
        moments: list[list[Post]] = [[]]
        for level in levels:
            picture.apply(level)
            if supply:
                moments.append(posts_of(picture))
        packages = self._add_packages(picture, card)
        moments.append(posts_of(picture))
        done, waiting = _actions(picture, levels, packages)
        notes = {note.text: note for each in (*(level.notes for level in levels), card.notes) for note in each}
        dispatch = Dispatch(
            card=card.id,
            incident=card.incident,
            area=card.area,
            conditions=card.conditions,
            level=levels[-1].label,
            conditional=[placed.dispatched(picture.step, covering=True) for placed in picture.waiting],
            actions=done,
            conditional_actions=waiting,
            notes=list(notes.values()),
            unmatched=[text for text in when if text not in picture.heard and not best_fit(text, card.conditions)],
        )
        if supply:
            supply.fill([step_between(before, after) for before, after in pairwise(moments)])
        for post in moments[-1]:
            unit = post.placed.dispatched(picture.step, covering=post.covering)
            units, shortfalls = supply.units(post, unit) if supply else ([unit], [])
            (dispatch.cover if post.covering else dispatch.scene).extend(units)
            dispatch.shortfalls.extend(shortfalls)
        # A printed figure may be a total or an addition, so it is given only for a first level with nothing added.
        printed = levels[0].staffing if len(levels) == 1 and not picture.heard else None
        dispatch.staffing = self._staffing(dispatch.scene) or printed
        return self._with_questions(dispatch, picture.questions)

    def _with_questions(self, dispatch: Dispatch, ids: list[str]) -> Dispatch:
        touching = dict.fromkeys([*ids, *self._everywhere])
        dispatch.findings = [self._questions[each] for each in touching if each in self._questions]
        dispatch.needs_review = bool(dispatch.findings)
        return dispatch

    def _add_packages(self, picture: Picture, card: Card) -> list[Package]:
        """Returns those that were asked for. The others that the card offers are left waiting."""
        added = []
        asked = {text: self._package(text, card, text in picture.heard) for text in picture.when}
        picture.heard.update(text for text, package in asked.items() if package)
        for package in self._plan.packages:
            if any(package is chosen for chosen in asked.values()):
                picture.add(package.name, package.requirements, package.actions, package.questions)
                added.append(package)
            elif card.id in package.offered_on:
                request = Condition(text=package.text or f"{package.name}, on request", names=[package.name])
                for requirement in package.requirements:
                    waiting = requirement.model_copy(update={"condition": request})
                    picture.waiting.append(Placed(waiting, waiting.count, package.name, 0))
        return added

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


def _actions(
    picture: Picture, levels: list[Level], packages: list[Package]
) -> tuple[list[DispatchedAction], list[DispatchedAction]]:
    """Those to do and those that wait on a condition, each under the last level that calls for it."""
    callers = [(level.label, level.actions, step == len(levels)) for step, level in enumerate(levels, 1)]
    callers += [(package.name, package.actions, True) for package in packages]
    called = {
        (action.text, action.source): (action, label, new) for label, actions, new in callers for action in actions
    }
    done: list[DispatchedAction] = []
    waiting: list[DispatchedAction] = []
    for action, label, new in called.values():
        dispatched = DispatchedAction(**vars(action), level=label, new=new)
        if action in picture.actions:
            done.append(dispatched)
        elif action.condition and not action.condition.negated:
            waiting.append(dispatched)
    return done, waiting
