import { access, constants, copyFile, lstat, open, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join, parse, resolve } from "node:path";
import { InputError } from "../../support/input-error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "its folder does not exist",
  ENOTDIR: "its folder does not exist",
  EISDIR: "is a folder, not a file",
  EEXIST: "is a link to nothing",
  EACCES: "no permission to write it",
  EPERM: "no permission to write it",
  EROFS: "is on a disk that cannot be written to",
  EBUSY: "is locked by another program",
  ELOOP: "is a link that leads back to itself",
  ENAMETOOLONG: "the name is too long for a file",
};

/** Refuses a path before the work that would fill it, and leaves whatever is there as it is. */
export async function checkWritable(path: string, inUse: readonly (string | undefined)[]): Promise<void> {
  if (path === "") throw new InputError("the name of the file to write is empty");
  for (const other of inUse) {
    if (other !== undefined && (await isSameFile(path, other))) {
      throw new InputError(`${path}: this command uses that file already, and would overwrite it`);
    }
  }
  const found = await statOf(path);
  if (found?.isDirectory()) throw new InputError(`${path}: ${CAUSES.EISDIR}`);
  await explained(path, found ? access(path, constants.W_OK) : createAndRemove(path));
}

/**
 * A file that is there already is first kept under another name, which is returned. Only one that `isOurs` by its
 * text, so that no person can have written it, is simply replaced.
 */
export async function writeOutput(
  path: string,
  text: string,
  isOurs: (old: string) => boolean = () => false,
): Promise<string | undefined> {
  const found = await statOf(path);
  const old = found?.isFile() ? await explained(path, readFile(path, "utf8")) : "";
  const kept = old === "" || old === text || isOurs(old) ? undefined : await keepCopy(path);
  await explained(path, writeFile(path, text));
  return kept;
}

async function keepCopy(path: string): Promise<string> {
  const { dir, name, ext } = parse(path);
  for (let number = 1; ; number++) {
    const copy = join(dir, `${name}.old${number > 1 ? `-${number}` : ""}${ext}`);
    if (await lstat(copy).catch(() => undefined)) continue;
    await explained(copy, copyFile(path, copy, constants.COPYFILE_EXCL));
    return copy;
  }
}

function statOf(path: string) {
  return stat(path, { bigint: true }).catch(() => undefined);
}

async function isSameFile(path: string, other: string): Promise<boolean> {
  const [first, second] = await Promise.all([statOf(path), statOf(other)]);
  if (!first || !second) return resolve(path) === resolve(other);
  return first.isFile() && first.dev === second.dev && first.ino === second.ino;
}

async function createAndRemove(path: string): Promise<void> {
  await (await open(path, "wx")).close();
  await rm(path);
}

function explained<Result>(path: string, attempt: Promise<Result>): Promise<Result> {
  return attempt.catch((error: NodeJS.ErrnoException) => {
    const cause = CAUSES[error.code ?? ""];
    throw cause ? new InputError(`${path}: ${cause}`) : error;
  });
}
