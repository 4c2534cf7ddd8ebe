"""The Blender plant. `tropifleet blender` starts it, and writes one line of JSON to its standard input."""

import errno
import json
import os
import queue
import sys
import threading
import time
import traceback
from concurrent.futures import Future

import bpy

# Blender does not look for modules beside a script, and this folder may not be ours to write in.
sys.path.insert(0, os.path.dirname(__file__))
sys.dont_write_bytecode = True

from api import Api, Problem  # noqa: E402
from hall import Hall  # noqa: E402
from plant import Plant  # noqa: E402
from serving import Server  # noqa: E402
from stage import arrange_window, render, set_stage  # noqa: E402

SECONDS_A_FRAME = 0.1 if bpy.app.background else 1 / 30

wanted_pictures: "queue.SimpleQueue[Future[bytes]]" = queue.SimpleQueue()


def take_picture() -> bytes:
    """For the server's threads: only the main one may render."""
    picture: Future[bytes] = Future()
    wanted_pictures.put(picture)
    return picture.result()


def show_frame(api: Api, hall: Hall) -> float:
    picture = None if wanted_pictures.empty() else wanted_pictures.get()
    with api.present():
        hall.draw()
    if picture:
        try:
            picture.set_result(render())
        except (RuntimeError, OSError) as error:
            picture.set_exception(Problem(500, f"Blender could not render: {error}"))
    return SECONDS_A_FRAME


def quit_with_the_command() -> None:
    # Not through sys.stdin: a thread that holds its lock makes Python abort when the window is closed.
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os._exit(0)


def tell(news: str) -> None:
    print(f"\ntropifleet: {news}", flush=True)


def main() -> None:
    order = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=quit_with_the_command, daemon=True).start()
    plant = Plant(order["scene"])
    set_stage(order["scene"])
    hall = Hall(order["scene"], plant)
    api = Api(plant, order["timeScale"])
    try:
        server = Server(order["port"], api, take_picture)
    except OSError as error:
        tell(f"cannot listen {errno.errorcode.get(error.errno or 0, 'UNKNOWN').removeprefix('WSA')}")
        raise
    threading.Thread(target=server.serve_forever, daemon=True).start()
    if not bpy.app.background:
        arrange_window()
        bpy.app.timers.register(lambda: show_frame(api, hall))
    tell(f"listening {server.server_address[1]}")
    # Blender's timers do not run in the background.
    while bpy.app.background:
        time.sleep(show_frame(api, hall))


try:
    main()
except Exception:
    # With a window, Blender would stay open and empty.
    traceback.print_exc()
    sys.stderr.flush()
    os._exit(1)
