"""How the robots move. It does as it is told and decides nothing, and it knows neither Blender nor HTTP."""

import math
from dataclasses import dataclass, field
from typing import Any, Generator

from layout import Layout, Leg, Place, RobotPlan, Way, length_of, start_of

# As docs/plant-http.md gives it, checked, and with `from` filled in.
Fault = dict[str, Any]

# The paper's Table 6, by a trip's stage.
STATES = {
    "sent": "moving",
    "loading": "loading",
    "loaded": "moving",
    "arrived": "unloading",
    "unloaded": "returning",
    "dropped": "returning",
    "back": "docked",
}


@dataclass
class Trip:
    id: str
    stage: str = "sent"
    recalled: bool = False


@dataclass(eq=False)
class Bay:
    """A loading station or a station. It serves one robot at a time, in the order in which they come."""

    place: Place
    index: int
    line: list["Robot"] = field(default_factory=list)
    occupant: "Robot | None" = None


@dataclass
class Step:
    """One thing that a robot does: drive a way, wait for a bay, or have its load lifted on or off."""

    seconds: float
    way: Way | None = None
    waits_for: Bay | None = None
    lift: str | None = None
    done: float = 0.0

    @property
    def share(self) -> float:
        return self.done / self.seconds if self.seconds > 0 else 1.0


Steps = Generator[Step, None, None]


@dataclass
class Errand:
    trip: Trip
    loading: Bay
    station: Bay
    speed: float


@dataclass(eq=False)
class Robot:
    plan: RobotPlan
    last_way: Way
    errand: Errand | None = None
    steps: Steps | None = None
    step: Step | None = None
    halted: bool = False
    reports_halt: bool = False

    @property
    def stage(self) -> str:
        return self.errand.trip.stage if self.errand else "back"

    @property
    def state(self) -> str:
        if self.reports_halt:
            return "fault"
        turned_back = self.stage == "loaded" and self.errand is not None and self.errand.trip.recalled
        return "returning" if turned_back else STATES[self.stage]

    @property
    def loaded(self) -> bool:
        return self.stage in ("loaded", "arrived")

    @property
    def trail(self) -> Way:
        """Its present or last drive, up to where it is."""
        if self.step and self.step.way:
            return start_of(self.step.way, self.step.share * length_of(self.step.way))
        return self.last_way

    def follow(self, steps: Steps) -> None:
        self.last_way = self.trail
        if self.steps:
            self.steps.close()
        self.steps, self.step = steps, next(steps, None)

    def finish_step(self) -> None:
        self.last_way = self.trail
        self.step = next(self.steps, None) if self.steps else None


class Plant:
    def __init__(self, layout: Layout) -> None:
        self.now = 0.0
        self.faults: list[Fault] = []
        self.robots = {plan["id"]: Robot(plan, [plan["at"]]) for plan in layout["robots"]}
        self.loading_bays = {place["id"]: Bay(place, index) for index, place in enumerate(layout["loadingStations"])}
        self.station_bays = {place["id"]: Bay(place, index) for index, place in enumerate(layout["stations"])}
        self.leds = {box: {"colour": "white", "flashing": False} for box in layout["callBoxes"]}
        self._legs_out = [place["out"] for place in layout["loadingStations"]]
        self._loadings = 0

    def advance(self, time: float) -> None:
        """Goes from one event to the next, so a slow frame never makes a slow robot."""
        while True:
            self._review_faults()
            working = [(robot, robot.step) for robot in self.robots.values() if robot.step and self._can_work(robot)]
            ends = [self.now + step.seconds - step.done for _, step in working]
            changes = [fault[key] for fault in self.faults for key in ("from", "until") if key in fault]
            soonest = min([*ends, *(change for change in changes if change > self.now)], default=math.inf)
            until = max(self.now, min(time, soonest))
            passed, self.now = until - self.now, until
            for (robot, step), end in zip(working, ends):
                step.done = step.seconds if end <= until else step.done + passed
                if end <= until:
                    robot.finish_step()
            if soonest > time:
                return

    def send(self, robot: Robot, errand: Errand) -> None:
        robot.errand = errand
        robot.follow(self._deliver(robot, errand))

    def recall(self, trip: Trip) -> None:
        """A loaded robot retraces its way and puts the load back. Once at the station, it delivers."""
        if trip.recalled or trip.stage not in ("sent", "loading", "loaded"):
            return
        for robot in self.robots.values():
            if robot.errand and robot.errand.trip is trip and robot.step:
                trip.recalled = True
                way_back = Step(robot.step.done, robot.trail[::-1]) if robot.step.way else None
                robot.follow(self._turn_back(robot, robot.errand, way_back))

    def _deliver(self, robot: Robot, errand: Errand) -> Steps:
        trip, loading, station = errand.trip, errand.loading, errand.station
        yield _drive(robot.plan["approach"][loading.index], errand.speed / self._stretch(robot))
        try:
            yield _line_up(robot, loading)
            speed = errand.speed / self._stretch(robot, station)
            self._loadings += 1
            trip.stage = "loading"
            yield Step(loading.place["seconds"], lift="on")
        finally:
            _leave(robot, loading)
        trip.stage = "loaded"
        yield _drive(self._legs_out[loading.index][station.index], speed)
        trip.stage = "arrived"
        yield from _unload(robot, station)
        trip.stage = "unloaded"
        yield _drive(robot.plan["back"][station.index], speed)
        trip.stage = "back"

    def _turn_back(self, robot: Robot, errand: Errand, way_back: Step | None) -> Steps:
        if way_back and robot.loaded:
            yield way_back
            yield from _unload(robot, errand.loading)
            way_back = None
        errand.trip.stage = "dropped"
        yield way_back or _drive(robot.plan["retreat"][errand.loading.index], errand.speed / self._stretch(robot))
        errand.trip.stage = "back"

    def _stretch(self, robot: Robot, station: Bay | None = None) -> float:
        """How many times its nominal time a drive takes that is fixed now."""
        stretch = 1.0
        for fault in self.faults:
            if fault["from"] > self.now or fault.get("fromTrip", 0) > self._loadings + 1:
                continue
            if fault["kind"] == "slowdown" and fault["robot"] == robot.plan["id"]:
                stretch /= fault["factor"]
            if fault["kind"] == "obstacle" and station and fault["station"] == station.place["id"]:
                stretch *= fault["factor"]
        return stretch

    def _review_faults(self) -> None:
        self.faults = [fault for fault in self.faults if fault.get("until", math.inf) > self.now]
        stops = [fault for fault in self.faults if fault["kind"] == "stop" and fault["from"] <= self.now]
        for name, robot in self.robots.items():
            robot.halted = any(stop["robot"] == name for stop in stops)
            robot.reports_halt = any(stop["robot"] == name and stop["reported"] for stop in stops)

    def _can_work(self, robot: Robot) -> bool:
        """Lets the robot into the bay that it waits for, if its turn has come."""
        bay = robot.step.waits_for if robot.step else None
        if bay and not bay.occupant and robot is next((first for first in bay.line if not first.halted), None):
            bay.occupant = robot
            bay.line.remove(robot)
        return not robot.halted and (bay is None or bay.occupant is robot)


def _drive(leg: Leg, speed: float) -> Step:
    return Step(leg["metres"] / speed, leg["way"])


def _unload(robot: Robot, bay: Bay) -> Steps:
    yield _line_up(robot, bay)
    yield Step(bay.place["seconds"], lift="off")
    _leave(robot, bay)


def _line_up(robot: Robot, bay: Bay) -> Step:
    bay.line.append(robot)
    return Step(0, waits_for=bay)


def _leave(robot: Robot, bay: Bay) -> None:
    if bay.occupant is robot:
        bay.occupant = None
    else:
        bay.line.remove(robot)
