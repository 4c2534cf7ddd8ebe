import { isUtf8 } from "node:buffer";
import { InputError } from "../../support/input-error.ts";
import { quote } from "../../support/wording.ts";
import { startsWith } from "./bytes.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn } from "./source.ts";

export const LINE_END = /\r\n|\n|\r/;

const BYTE_ORDER_MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

/**
 * Any bytes can be read as Windows-1252. Other code pages, and UTF-8 with a stray byte, give themselves away by rare
 * signs, by long runs of accented letters, or by a sign inside a word.
 */
const NOT_WESTERN =
  /[^\0-\x7fÀ-ÿŒœŠšŽž€£§°µ²³ªº«»„“”‘’–—…•·©®™±½¿¡\xa0]|[À-ÿ][^\0-\x7f]{2}|[ÂÃ][^\0-\x7fÀ-ÿ]|[£³¿]\p{L}/u;

/** The text of a file that is neither binary nor blank, without a byte-order mark. It may have `declared` its encoding. */
export async function decodeText(
  path: string,
  bytes: Buffer,
  { encoding }: ReadOptions,
  declared?: string,
): Promise<string> {
  if (encoding !== undefined && !(await codePages()).encodingExists(encoding)) {
    throw new InputError(`--encoding: unknown encoding ${quote(encoding)}; try a name such as windows-1250 or gbk`);
  }
  // Unicode shows itself, so --encoding can name the code page of one file among several.
  const usable = declared !== undefined && (await codePages()).encodingExists(declared) ? declared : undefined;
  const known = unicodeEncodingOf(bytes) ?? encoding ?? usable;
  const text = (await decode(bytes, known ?? "windows-1252")).replace(/^\ufeff+/, "");
  const refuse = (index: number, problem: string) => {
    if (index >= 0) throw faultIn(`${path}:${text.slice(0, index).split(LINE_END).length}`, problem);
  };
  refuse(text.indexOf("\0"), "holds binary data, not text");
  if (known === undefined) {
    const advice = "save it as UTF-8, or name its encoding, as in --encoding windows-1250";
    refuse(text.search(NOT_WESTERN), `is not UTF-8, and does not look like Windows-1252; ${advice}`);
  } else if (known !== "utf-8" || !isUtf8(bytes)) {
    refuse(text.indexOf("\ufffd"), `holds bytes that are not ${known}`);
  }
  if (!/\S/.test(text)) throw faultIn(path, "is empty");
  return text;
}

function unicodeEncodingOf(bytes: Buffer): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([mark]) => startsWith(bytes, mark));
  if (marked) return marked[1];
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => (byte === 0 ? "0" : "x")).join("");
  if (zeros === "x0x0") return "utf-16le";
  if (zeros === "0x0x") return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

async function decode(bytes: Buffer, encoding: string): Promise<string> {
  return encoding === "utf-8" ? bytes.toString() : (await codePages()).decode(bytes, encoding);
}

// Not TextDecoder: some releases of Node.js 20 read Windows-1252 as Latin-1.
async function codePages() {
  return (await import("iconv-lite")).default;
}
