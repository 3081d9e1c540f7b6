"""What each level changes: who arrives and who leaves a post. Real units and the exports are worked out from this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from runcard.resolve.levels import HIGHEST_ALARM, levels_up_to
from runcard.resolve.movements import Picture, Placed
from runcard.schema.card import Card, Level


@dataclass(frozen=True, slots=True)
class Post:
    """Units of one requirement at one moment. A Placed loses units as they move up, so the count is kept here."""

    placed: Placed
    count: int | None
    covering: bool

    @property
    def key(self) -> int:
        return id(self.placed)

    @property
    def destination(self) -> Literal["scene", "cover"]:
        return "cover" if self.covering else "scene"


@dataclass(frozen=True, slots=True)
class Step:
    posts: list[Post]
    """The scene, then cover."""
    arrived: list[Post]
    left: list[Post]
    """Each with the number that left."""
    waiting: Sequence[Placed] = ()
    """All that wait on a condition."""

    def covers_again(self, left: Post) -> bool:
        """Whether units that left a post are only assigned to cover anew, and do not go to the scene."""
        old = left.placed.requirement
        if any(post.placed.left_cover is old for post in self.arrived):
            return False
        again = [post.placed.requirement for post in self.arrived if post.covering]
        return any((new.type, new.agency, new.station) == (old.type, old.agency, old.station) for new in again)


def posts_of(picture: Picture) -> list[Post]:
    scene = [Post(placed, placed.count, False) for placed in picture.scene]
    return scene + [Post(placed, placed.count, True) for placed in picture.cover]


def step_between(before: list[Post], after: list[Post]) -> Step:
    earlier = {post.key for post in before}
    remaining = {post.key: post.count for post in after}
    left = []
    for post in before:
        if post.key not in remaining:
            left.append(post)
        elif remaining[post.key] != post.count:
            left.append(Post(post.placed, (post.count or 1) - (remaining[post.key] or 0), post.covering))
    return Step(after, [post for post in after if post.key not in earlier], left)


def level_paths(card: Card) -> list[list[Level]]:
    """For each level of the card, the levels that lead to it and then itself. The repeating level comes once."""
    paths = [card.levels[:end] for end in range(1, len(card.levels) + 1)]
    if card.repeating:
        passed = levels_up_to(card, str(HIGHEST_ALARM)) if card.repeating.number else card.levels
        paths.append([*(level for level in card.levels if any(level is each for each in passed)), card.repeating])
    return paths


def walk(levels: list[Level]) -> Iterator[Step]:
    """The steps up through `levels`, when no condition is said to hold."""
    picture = Picture()
    posts: list[Post] = []
    for level in levels:
        picture.apply(level)
        step = step_between(posts, posts_of(picture))
        posts = step.posts
        yield replace(step, waiting=list(picture.waiting))
