"""Builds the hall, and draws the plant's present state into it. Only Blender's main thread may call this."""

import math
import time

from mathutils import Vector

from layout import Lane, Layout, Place, heading_of, length_of, start_of
from plant import Plant, Robot
from shapes import Object, anchor, box, colour, disc, label, pin

COLOURS = {
    "red": "#e5484d", "blue": "#3b7bea", "green": "#30b566", "yellow": "#f5c518", "purple": "#a557dd",
    "turquoise": "#1fc2c2", "white": "#ffffff", "black": "#15181d", "none": "#9a8468",
}
FLOOR, JOINT, WALL, LANE, MARKING = "#323b49", "#3a4453", "#4b576a", "#525e70", "#aab5c4"
STEEL, SHELL, DARK, TEXT = "#9aa6b6", "#f1f4f8", "#14181f", "#f4f7fb"
STATE_COLOURS = {"docked": "#8d99a8", "loading": "#ffb020", "unloading": "#ffb020", "fault": "#ff5560"}
DRIVING = "#39c6ff"

# Lengths are in units of the layout's spacing.
DECK, HOIST, KEEP_RIGHT, QUEUE_GAP = 0.15, 0.36, 0.15, 0.6
# In the plant's seconds. It rounds corners, and the jump of a drive that takes no time.
SMOOTHING = 0.4


class RobotFigure:
    def __init__(self, robot: Robot, unit: float) -> None:
        self._robot, self._unit = robot, unit
        way_out = heading_of(robot.plan["approach"][0]["way"][:2]) or 0
        self._parked_heading = round(way_out / (math.pi / 2)) * math.pi / 2
        self._body = body = anchor(robot.plan["id"], (*robot.plan["at"], 0), self._parked_heading, unit)
        box(body, (0, 0, 0.01), (0.46, 0.28, 0.06), DARK, bevel=0.02)
        self._band = box(body, (0, 0, 0.055), (0.48, 0.3, 0.035), DRIVING, bevel=0.012, glows=True)
        box(body, (0, 0, 0.075), (0.47, 0.29, 0.07), SHELL, bevel=0.028)
        box(body, (-0.03, 0, 0.13), (0.28, 0.21, 0.02), WALL, bevel=0.006)
        box(body, (0.18, 0, 0.13), (0.04, 0.09, 0.04), DARK, bevel=0.012)
        self._load = box(body, (-0.03, 0, DECK), (0.24, 0.2, 0.18), COLOURS["none"], bevel=0.012)
        self._label = label("", 0.26 * unit, TEXT)
        parking = anchor("parking", body.location, self._parked_heading, unit)
        box(parking, (0, 0, -0.02), (0.56, 0.38, 0.0195), LANE)

    def draw(self, seconds: float) -> None:
        robot, body, step = self._robot, self._body, self._robot.step
        position, heading = self._pose()
        closer = 1 - math.exp(-seconds / SMOOTHING)
        body.location = body.location.lerp(position, closer)
        if heading is not None:
            body.rotation_euler.z += closer * math.remainder(heading - body.rotation_euler.z, math.tau)

        lift = step.lift if step else None
        raised = 0.0 if not (step and lift) else step.share if lift == "off" else 1 - step.share
        self._load.location.z = DECK + raised * (HOIST - DECK)
        self._load.hide_viewport = self._load.hide_render = not (robot.loaded or lift)
        if robot.errand:
            self._load.color = colour(COLOURS[robot.errand.station.place["colour"]])

        self._band.color = colour(STATE_COLOURS.get(robot.state, DRIVING))
        self._label.color = colour(STATE_COLOURS["fault"] if robot.state == "fault" else TEXT)
        # Docked robots stand close together, so each has just its name, on its deck.
        docked = robot.state == "docked"
        pin(self._label, body.location, (0.12 if docked else -0.36) * self._unit)
        self._label.scale = (0.7, 0.7, 0.7) if docked else (1, 1, 1)
        text = robot.plan["id"] if docked else f"{robot.plan['id']} {robot.state}"
        if self._label.data.body != text:
            self._label.data.body = text

    def _pose(self) -> tuple[Vector, float | None]:
        robot, step, trail = self._robot, self._robot.step, self._robot.trail
        if step and step.waits_for and robot in step.waits_for.line:
            ahead = step.waits_for.line.index(robot) + 1
            trail = start_of(trail, length_of(trail) - ahead * QUEUE_GAP * self._unit)
        position, heading = Vector((*trail[-1], 0)), heading_of(trail) if step else self._parked_heading
        if heading is not None and step and not step.lift:
            position += Vector((math.sin(heading), -math.cos(heading), 0)) * KEEP_RIGHT * self._unit
        return position, heading


class Hall:
    def __init__(self, layout: Layout, plant: Plant) -> None:
        self._unit = unit = layout["spacing"]
        self._plant, self._drawn_at = plant, plant.now
        self._build_floor(layout["bounds"])
        self._build_lanes(layout["lanes"])
        first = layout["loadingStations"][0]
        stations = {station["id"] for station in layout["stations"]}
        for loading in layout["loadingStations"]:
            if loading["id"] not in stations:
                self._build_bay(loading, heading_of(loading["out"][0]["way"][:2]))
        for station, leg in zip(layout["stations"], first["out"]):
            self._build_bay(station, heading_of(leg["way"]))
        self._leds = self._build_call_boxes(layout["callBoxes"], layout["bounds"])
        self._figures = [RobotFigure(robot, unit) for robot in plant.robots.values()]

    def draw(self) -> None:
        seconds, self._drawn_at = self._plant.now - self._drawn_at, self._plant.now
        for figure in self._figures:
            figure.draw(seconds)
        blink = time.monotonic() % 1 > 0.7
        for led, shown in zip(self._leds, self._plant.leds.values()):
            led.color = colour(COLOURS["black" if shown["flashing"] and blink else str(shown["colour"])])

    def _build_floor(self, bounds: list[float]) -> None:
        west, south, east, north = bounds
        width, depth = (east - west) / self._unit, (north - south) / self._unit
        floor = anchor("hall", ((west + east) / 2, (south + north) / 2, 0), 0, self._unit)
        box(floor, (0, 0, -0.16), (width, depth, 0.15), FLOOR)
        for joint in range(1, int(width + 0.9)):
            box(floor, (joint - width / 2, 0, -0.02), (0.015, depth, 0.0104), JOINT)
        for joint in range(1, int(depth + 0.9)):
            box(floor, (0, joint - depth / 2, -0.02), (width, 0.015, 0.0107), JOINT)
        box(floor, (0, depth / 2 + 0.04, -0.16), (width + 0.16, 0.08, 0.6), WALL)
        box(floor, (-width / 2 - 0.04, 0, -0.16), (0.08, depth, 0.6), WALL)

    def _build_lanes(self, lanes: list[Lane]) -> None:
        # Cycles draws black where faces lie in one plane, so each piece is a hair above the one before.
        hair = 0.008 / (3 * len(lanes) + 1)
        for index, lane in enumerate(lanes):
            length, level = length_of(lane["way"]) / self._unit, -0.009 + 3 * index * hair
            strip = anchor("lane", (*lane["way"][0], 0), heading_of(lane["way"]) or 0, self._unit)
            box(strip, (length / 2, 0, -0.05), (length, 0.62, 0.05 + level), LANE)
            for end, x in enumerate((0, length), start=1):
                disc(strip, (x, 0, level + end * hair), 0.31, LANE)
            marks = min(50, round(length / 0.6))
            for x in ((mark + 0.5) * length / marks for mark in range(marks)):
                if lane["oneWay"]:
                    disc(strip, (x, 0, 0), 0.09, MARKING, corners=3).scale = (1.5, 0.6, 1)
                else:
                    box(strip, (x, 0, 0), (0.2, 0.025, 0.001), MARKING)

    def _build_bay(self, place: Place, heading: float | None) -> None:
        """A gantry, so that a lane may run through it."""
        paint = COLOURS[place["colour"]]
        bay = anchor(place["id"], (*place["at"], 0), heading or 0, self._unit)
        box(bay, (0, 0, -0.02), (0.74, 0.74, 0.03), paint, bevel=0.008)
        box(bay, (0, 0, 0), (0.62, 0.54, 0.013), LANE)
        for side in (-0.32, 0.32):
            box(bay, (0, side, 0), (0.06, 0.06, 0.56), STEEL, bevel=0.008)
        box(bay, (0, 0, 0.54), (0.14, 0.76, 0.1), paint, bevel=0.015)
        # The name goes where the lane does not.
        faces_south = math.sin(heading or 0) < -0.7
        above = -0.52 if faces_south else 0.8 + 0.14 * abs(math.cos(heading or 0))
        pin(label(place["id"], 0.4 * self._unit, TEXT), bay.location, above * self._unit)

    def _build_call_boxes(self, names: list[str], bounds: list[float]) -> list[Object]:
        """They stand in rows from the hall's south-west corner."""
        west, south, east, _ = bounds
        unit, leds = self._unit, []
        in_a_row = max(1, int((east - west) / unit / 0.8) - 1)
        for index, name in enumerate(names):
            x, y = west + unit * (0.7 + 0.8 * (index % in_a_row)), south + unit * (0.5 - index // in_a_row)
            post = anchor(name, (x, y, 0), 0, unit)
            box(post, (0, 0, 0), (0.05, 0.05, 0.3), STEEL)
            case = box(post, (0, 0, 0.28), (0.4, 0.24, 0.09), DARK, bevel=0.02)
            case.rotation_euler.x = math.radians(35)
            leds.append(disc(case, (-0.085, 0, 0.092), 0.08, COLOURS["white"], glows=True))
            disc(case, (0.1, 0, 0.092), 0.05, STATE_COLOURS["docked"])
            pin(label(name, 0.22 * unit, TEXT), post.location, -0.14 * unit)
        return leds
