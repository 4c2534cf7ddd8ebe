"""The plant as `tropifleet blender` hands it over, with every way worked out. Units are metres and seconds."""

import math
from typing import Sequence, TypedDict

Point = Sequence[float]
Way = Sequence[Point]


class Leg(TypedDict):
    """The metres set how long it takes, and the way only where the robot is drawn."""

    metres: float
    way: Way


class Lane(TypedDict):
    way: Way
    oneWay: bool


class Place(TypedDict):
    id: str
    at: Point
    seconds: float
    colour: str


class LoadingPlace(Place):
    out: list[Leg]  # by station


class RobotPlan(TypedDict):
    id: str
    at: Point
    speed: float
    home: str
    approach: list[Leg]  # by loading station
    retreat: list[Leg]  # by loading station
    back: list[Leg]  # by station


class Layout(TypedDict):
    bounds: list[float]  # west, south, east, north
    spacing: float  # the room that each place has
    lanes: list[Lane]
    loadingStations: list[LoadingPlace]
    stations: list[Place]
    robots: list[RobotPlan]
    callBoxes: list[str]


def length_of(way: Way) -> float:
    return sum(math.dist(start, end) for start, end in zip(way, way[1:]))


def start_of(way: Way, metres: float) -> list[Point]:
    """The first metres of a way."""
    part = [way[0]]
    for start, end in zip(way, way[1:]):
        length = math.dist(start, end)
        if metres <= 0:
            break
        if length > 0:
            share = min(1.0, metres / length)
            part.append([a + share * (b - a) for a, b in zip(start, end)])
            metres -= length
    return part


def heading_of(way: Way) -> float | None:
    """At the way's end, in radians from east."""
    for start, end in reversed(list(zip(way, way[1:]))):
        if math.dist(start, end) > 0:
            return math.atan2(end[1] - start[1], end[0] - start[0])
    return None
