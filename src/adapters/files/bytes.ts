import { createReadStream } from "node:fs";
import { InputError } from "../../support/input-error.ts";
import { megabytes } from "./limits.ts";
import { faultIn } from "./source.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "no permission to read it",
  EPERM: "no permission to read it",
  EBUSY: "is locked by another program",
  ELOOP: "is a link that leads back to itself",
  ENAMETOOLONG: "the name is too long for a file",
  ERR_INVALID_ARG_VALUE: "is not a possible name for a file",
};

/** The fault may lie with whoever named the file, and not with what it holds. */
export class UnreadableFile extends InputError {}

/** Reads a stream, and so a pipe too, and never more of it than it takes to see that it is too large. */
export async function readBytes(path: string, mostBytes: number): Promise<Buffer> {
  if (path === "") throw new InputError("the name of a file is empty");
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: mostBytes, highWaterMark: 1 << 20 })) chunks.push(chunk);
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
    throw cause ? new UnreadableFile(`${path}: ${cause}`) : error;
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length > mostBytes) throw faultIn(path, `is larger than the limit of ${megabytes(mostBytes)}`);
  return bytes;
}

export function startsWith(bytes: Buffer, hex: string): boolean {
  return bytes.toString("hex", 0, hex.length / 2) === hex;
}
