"""The routes of docs/plant-http.md. They run on the server's threads, and so never touch Blender."""

import threading
import time
import uuid
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, Iterator, Mapping, TypeVar

from plant import Errand, Fault, Plant, Robot, Trip

Json = dict[str, Any]
Entry = TypeVar("Entry")

TRIPS_REMEMBERED = 100_000
LONGEST_ID = 200
LED_COLOURS = ("red", "blue", "green", "yellow", "purple", "turquoise", "white", "black")
FAULT_KEYS = {
    "slowdown": ("robot", "factor", "fromTrip"),
    "obstacle": ("station", "factor", "fromTrip"),
    "stop": ("robot", "reported"),
}


class Problem(Exception):
    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.status = status


class Api:
    def __init__(self, plant: Plant, time_scale: float) -> None:
        self.time_scale = time_scale
        self._plant = plant
        self._run = str(uuid.uuid4())
        self._started = time.monotonic()
        self._lock = threading.Lock()
        self._trips: dict[str, Trip] = {}
        self._faults_added = 0

    @contextmanager
    def present(self) -> Iterator[Plant]:
        """The plant as it is now, for one thread at a time."""
        with self._lock:
            self._plant.advance((time.monotonic() - self._started) * self.time_scale)
            yield self._plant

    def answer(self, method: str, path: list[str], query: Mapping[str, str], body: object) -> tuple[int, Json]:
        if query.get("run", self._run) != self._run:
            raise Problem(412, "The plant has restarted since that run.")
        with self.present():
            match (method, *path):
                case ("GET", "status"):
                    return 200, self._status()
                case ("GET", robot, destination):
                    return 200, asdict(self._send(robot, destination, query))
                case ("POST", "trips", trip, "recall"):
                    return 200, asdict(self._recall(trip))
                case ("PUT", "call-boxes", box):
                    return 200, self._set_led(box, _keys_in(body))
                case ("POST", "faults"):
                    return 201, self._add_fault(_keys_in(body))
                case ("DELETE", "faults", fault):
                    return 200, self._remove_fault(fault)
        raise Problem(404, f"There is no route {method} /{'/'.join(path):.60}. Try GET /status/.")

    def _status(self) -> Json:
        plant = self._plant
        return {
            "offers": ["trips", "leds"],
            "run": self._run,
            "now": plant.now,
            "timeScale": self.time_scale,
            "robots": [_view_of(robot) for robot in plant.robots.values()],
            "callBoxes": [{"id": box, **led} for box, led in plant.leds.items()],
            "faults": list(plant.faults),
        }

    def _send(self, name: str, destination: str, query: Mapping[str, str]) -> Trip:
        plant = self._plant
        robot = _named("robot", name, plant.robots, 404)
        station = _named("station", destination, plant.station_bays, 404)
        loading = _named("loading station", query.get("station", robot.plan["home"]), plant.loading_bays, 400)
        speed = _positive("speed", _number_in(query["speed"])) if "speed" in query else robot.plan["speed"]
        trip = Trip(query.get("trip", str(uuid.uuid4())))
        if not 0 < len(trip.id) <= LONGEST_ID:
            raise Problem(400, f"trip: must have 1 to {LONGEST_ID} characters")
        if trip.id in self._trips:
            return self._trips[trip.id]
        if robot.state != "docked":
            raise Problem(409, f'Robot "{name}" is not docked: its state is {robot.state}.')
        plant.send(robot, Errand(self._remember(trip), loading, station, speed))
        plant.advance(plant.now)
        return trip

    def _recall(self, name: str) -> Trip:
        """An unknown trip is remembered as recalled, so that its command begins nothing if it comes late."""
        trip = self._trips.get(name) or self._remember(Trip(name, "back", recalled=True))
        self._plant.recall(trip)
        self._plant.advance(self._plant.now)
        return trip

    def _remember(self, trip: Trip) -> Trip:
        self._trips[trip.id] = trip
        if len(self._trips) > TRIPS_REMEMBERED:
            del self._trips[next(iter(self._trips))]
        return trip

    def _set_led(self, box: str, body: Json) -> Json:
        led = _named("call box", box, self._plant.leds, 404)
        if body.get("colour") not in LED_COLOURS:
            raise Problem(400, f"colour: must be one of {', '.join(LED_COLOURS)}")
        led.update(colour=body["colour"], flashing=_flag("flashing", body.get("flashing")))
        return {"id": box, **led}

    def _add_fault(self, body: Json) -> Fault:
        plant, kind = self._plant, body.get("kind")
        keys = ("kind", "from", "until", "duration", *_named("kind", kind, FAULT_KEYS, 400))
        for key in body:
            _named("key", key, dict.fromkeys(keys), 400)
        fault: Fault = {"from": plant.now, **body}
        target = "station" if kind == "obstacle" else "robot"
        fault[target] = str(body.get(target, ""))
        known: dict[str, Mapping[str, object]] = {"station": plant.station_bays, "robot": plant.robots}
        _named(target, fault[target], known[target], 400)
        if kind == "stop":
            _flag("reported", fault.setdefault("reported", True))
        else:
            _positive("factor", fault.get("factor"))
            if _within("fromTrip", fault.get("fromTrip", 1), 1, 1e15) % 1:
                raise Problem(400, "fromTrip: must be a whole number")
        start = _within("from", fault["from"], 0, 1e12)
        if "duration" in fault:
            if "until" in fault:
                raise Problem(400, "give `duration` or `until`, not both")
            fault["until"] = start + _positive("duration", fault.pop("duration"))
        if "until" in fault and _within("until", fault["until"], 0, 1e12) <= start:
            raise Problem(400, f"until: must be later than the fault's start, {start}")
        self._faults_added += 1
        plant.faults.append({"id": self._faults_added, **fault})
        return plant.faults[-1]

    def _remove_fault(self, number: str) -> Fault:
        fault = _named("fault", number, {str(fault["id"]): fault for fault in self._plant.faults}, 404)
        self._plant.faults.remove(fault)
        return fault


def _view_of(robot: Robot) -> Json:
    x, y = robot.trail[-1]
    view = {"id": robot.plan["id"], "state": robot.state, "loaded": robot.loaded, "position": {"x": x, "y": y}}
    if robot.reports_halt:
        view["fault"] = "stopped"
    if robot.errand:
        view["trip"] = asdict(robot.errand.trip)
    return view


def _named(kind: str, name: object, known: Mapping[str, Entry], status: int) -> Entry:
    if isinstance(name, str) and name in known:
        return known[name]
    choice = f"; expected one of {', '.join(known):.200}" if known else ""
    raise Problem(status, f'unknown {kind} "{name!s:.60}"{choice}')


def _keys_in(body: object) -> Json:
    if not isinstance(body, dict):
        raise Problem(400, "the body must be a JSON object")
    return body


def _number_in(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _within(key: str, value: object, least: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not least <= value <= most:
        raise Problem(400, f"{key}: must be a number from {least:g} to {most:g}")
    return value


def _positive(key: str, value: object) -> float:
    return _within(key, value, 1e-6, 1e9)


def _flag(key: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise Problem(400, f"{key}: must be true or false")
    return value
