"""Boxes, discs and labels. All share two materials, and take their colour from the object."""

import functools
import math
from pathlib import Path
from typing import Any, Sequence

import bmesh
import bpy
from mathutils import Matrix, Vector

Colour = tuple[float, float, float, float]
Triple = Sequence[float]
Object = Any

# Light from all around is faked by letting every surface glow a little, so that a render needs few samples.
AMBIENT = 0.5


def colour(code: str) -> Colour:
    """From sRGB, as in "#d9480f", to Blender's linear values."""
    red, green, blue = (((part / 255 + 0.055) / 1.055) ** 2.4 for part in bytes.fromhex(code[1:]))
    return (red, green, blue, 1.0)


@functools.cache
def _material(name: str, glow: float) -> Any:
    """Without the Principled shader, whose inputs Blender 4.0 renamed."""
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    nodes.clear()
    kinds = ("ObjectInfo", "Emission", "BsdfDiffuse", "AddShader", "OutputMaterial")
    info, emission, diffuse, both, output = (nodes.new(f"ShaderNode{kind}") for kind in kinds)
    emission.inputs["Strength"].default_value = glow
    for shader, socket in zip((emission, diffuse), both.inputs):
        links.new(info.outputs["Color"], shader.inputs["Color"])
        links.new(shader.outputs[0], socket)
    links.new((both if glow < 1 else emission).outputs[0], output.inputs["Surface"])
    # It is no lamp, so Cycles need not aim at it. The setting's name depends on the version.
    for setting, off in (("sample_as_light", False), ("emission_sampling", "NONE")):
        if hasattr(material.cycles, setting):
            setattr(material.cycles, setting, off)
    return material


def add(name: str, data: Any, at: Triple, parent: Object = None) -> Object:
    thing = bpy.data.objects.new(name, data)
    thing.location, thing.parent = at, parent
    bpy.context.scene.collection.objects.link(thing)
    return thing


def anchor(name: str, at: Triple, heading: float, size: float) -> Object:
    """Its children are measured in units of `size`."""
    thing = add(name, None, at)
    thing.rotation_euler.z, thing.scale, thing.empty_display_size = heading, (size, size, size), 0.001
    return thing


def _paint(thing: Object, code: str, glows: bool, shadow: bool = False) -> Object:
    thing.data.materials.append(_material("glowing", 1) if glows else _material("matt", AMBIENT))
    thing.color, thing.visible_diffuse = colour(code), False
    thing.visible_shadow = thing.display.show_shadows = shadow and not glows
    return thing


def _solid(name: str, shape: Any, at: Triple, parent: Object) -> Object:
    mesh = bpy.data.meshes.new(name)
    shape.to_mesh(mesh)
    shape.free()
    return add(name, mesh, at, parent)


def box(parent: Object, at: Triple, size: Triple, code: str, bevel: float = 0, glows: bool = False) -> Object:
    """`at` is the middle of its underside. What lies flat on the floor casts no shadow."""
    shape = bmesh.new()
    bmesh.ops.create_cube(shape, size=1, matrix=Matrix.Diagonal((*size, 1)) @ Matrix.Translation((0, 0, 0.5)))
    if bevel:
        bmesh.ops.bevel(shape, geom=shape.edges[:], offset=bevel, segments=3, profile=0.5, affect="EDGES")
    return _paint(_solid("box", shape, at, parent), code, glows, shadow=at[2] + size[2] > 0.02)


def disc(parent: Object, at: Triple, radius: float, code: str, corners: int = 32, glows: bool = False) -> Object:
    """It lies flat, with a corner towards x."""
    shape = bmesh.new()
    turns = (2 * math.pi * corner / corners for corner in range(corners))
    shape.faces.new([shape.verts.new((radius * math.cos(turn), radius * math.sin(turn), 0)) for turn in turns])
    return _paint(_solid("disc", shape, at, parent), code, glows)


@functools.cache
def _font() -> Any:
    """That of Blender's menus, which depends on the version. In the one for text objects, 1 looks like I."""
    folder = Path(bpy.utils.system_resource("DATAFILES", path="fonts"))
    for path in (folder / "DejaVuSans.woff2", folder / "Inter.woff2"):
        if path.exists():
            return bpy.data.fonts.load(str(path))
    return None


def label(text: str, size: float, code: str) -> Object:
    curve = bpy.data.curves.new("label", "FONT")
    curve.body, curve.size, curve.align_x, curve.align_y = text, size, "CENTER", "CENTER"
    curve.font = _font() or curve.font
    thing = _paint(add("label", curve, (0, 0, 0)), code, glows=True)
    thing.rotation_euler = bpy.context.scene.camera.rotation_euler
    return thing


def pin(text: Object, to: Triple, above: float) -> None:
    """Shows a label above a point on the screen, in front of whatever stands there."""
    text.location = Vector(to) + text.rotation_euler.to_matrix() @ Vector((0, above, 10 * text.data.size))
