import { commandSurface } from "./command-surface.ts";
import { httpSurface } from "./http-surface.ts";
import { librarySurface } from "./library-surface.ts";

export const SURFACES = { library: librarySurface, commands: commandSurface, http: httpSurface };
