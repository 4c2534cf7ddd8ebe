"""The camera, the light, the window and the picture."""

import itertools
import math
import tempfile
from pathlib import Path

import bpy
from mathutils import Euler, Vector

from layout import Layout
from shapes import add, box

VIEW = Euler((math.radians(50), 0, math.radians(9)))
PICTURE = (1440, 756)
SAMPLES = 8
BACKDROP = "#171b22"


def set_stage(layout: Layout) -> None:
    for thing in list(bpy.data.objects):
        bpy.data.objects.remove(thing)
    scene = bpy.context.scene
    west, south, east, north = layout["bounds"]
    unit, extent = layout["spacing"], math.dist((west, south), (east, north))

    turn = VIEW.to_matrix()
    corners = [Vector(corner) @ turn for corner in itertools.product((west, east), (south, north), (0, unit / 2))]
    low, high = (Vector([pick(corner[axis] for corner in corners) for axis in range(3)]) for pick in (min, max))
    camera = bpy.data.cameras.new("camera")
    camera.type, camera.clip_start, camera.clip_end = "ORTHO", extent / 100, 6 * extent
    camera.ortho_scale = 1.04 * max(high.x - low.x, (high.y - low.y) * PICTURE[0] / PICTURE[1])
    scene.camera = add("camera", camera, turn @ ((low + high) / 2 + Vector((0, 0, 2 * extent))))
    scene.camera.rotation_euler = VIEW

    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy, sun.angle = 1.9, math.radians(3)
    add("sun", sun, (0, 0, extent)).rotation_euler = (math.radians(34), 0, math.radians(-32))
    middle = ((west + east) / 2, (south + north) / 2, -unit)
    box(None, middle, (6 * extent, 6 * extent, unit / 2), BACKDROP, glows=True)
    scene.world = None

    # Cycles renders with no display. Debian builds it without a denoiser, and with no bounces it needs none.
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.use_denoising = SAMPLES, 0, False
    scene.render.resolution_x, scene.render.resolution_y = PICTURE
    scene.render.dither_intensity = 0
    scene.render.image_settings.color_mode, scene.render.image_settings.compression = "RGB", 100
    scene.view_settings.view_transform = "Standard"


def arrange_window() -> None:
    bpy.context.preferences.use_preferences_save = False
    bpy.context.preferences.view.show_splash = False
    bpy.context.preferences.view.use_save_prompt = False
    areas = (area for screen in bpy.data.screens for area in screen.areas if area.type == "VIEW_3D")
    for view in (area.spaces.active for area in areas):
        view.shading.color_type, view.shading.light = "OBJECT", "FLAT"
        view.shading.show_shadows, view.shading.show_object_outline = True, False
        view.overlay.show_overlays = False
        view.clip_end = bpy.context.scene.camera.data.clip_end
        view.region_3d.view_perspective, view.region_3d.view_camera_zoom = "CAMERA", 28
        view.region_3d.view_distance = bpy.context.scene.camera.data.ortho_scale


def render() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        bpy.context.scene.render.filepath = path = str(Path(folder, "picture.png"))
        bpy.ops.render.render(write_still=True)
        return Path(path).read_bytes()
