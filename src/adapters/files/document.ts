import { type Alias, isAlias, isMap, isNode, isScalar, isSeq, type Node, visit, type YAMLMap } from "yaml";
import { InputError, type InputPath } from "../../support/input-error.ts";
import { quote } from "../../support/wording.ts";
import { readBytes } from "./bytes.ts";
import { LIMITS } from "./limits.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn, type Source } from "./source.ts";
import { decodeText } from "./text.ts";
import { parseYaml, type Syntax, TOO_DEEP } from "./yaml-syntax.ts";

const ID_KEYS: ReadonlySet<unknown> = new Set([
  "id",
  "home",
  "from",
  "station",
  "robot",
  "node",
  "parking",
  "to",
  "map",
  "type",
  "load",
  "onlyRobot",
  "after",
]);
const ID_LIST_KEYS: ReadonlySet<unknown> = new Set(["types", "carries", "parkingPlaces", "nodes", "between"]);
const MERGE_KEY = "<<";
/** Names the JSON Schema that an editor checks the file by. */
const EDITORS_KEY = "$schema";

type Anchors = ReadonlyMap<Alias, Node | undefined>;

/** Reads a YAML or JSON file as plain data. */
export async function readDocument(path: string, options: ReadOptions): Promise<Source> {
  const text = await decodeText(path, await readBytes(path, LIMITS.documentBytes), options);
  if (isLayout(text)) throw faultIn(path, "is a layout, not a plant; `tropifleet import` makes a plant file of it");
  const json = plainJson(text);
  if (json === undefined) return yamlSource(path, text);
  return { value: json, faultAt: (keys, problem) => yamlSource(path, text).faultAt(keys, problem) };
}

/** Where `holdsText` says so, a value stays as it is spelt. */
export function yamlSource(path: string, text: string, holdsText = holdsId): Source {
  const syntax = parseYaml(path, text);
  const anchors = text.includes("*") ? anchorsOf(syntax) : new Map();
  return {
    value: plainData(syntax, anchors, holdsText),
    faultAt(keys, problem) {
      const node = nodeAt(syntax.tree.contents, keys, anchors, problem.startsWith("unknown key"));
      return faultIn(syntax.placeOf(startOf(node)), new InputError(problem, keys).message);
    },
  };
}

/**
 * A large layout is read many times quicker as JSON. That is done only where reading it as YAML would give the same:
 * the text is what a program would write for the value, so no key is repeated, and each ID is text already.
 */
function plainJson(text: string): unknown {
  const isPlain = (value: unknown, path: InputPath): boolean => {
    if (path.length > LIMITS.nesting) return false;
    if (Array.isArray(value)) return value.every((entry, index) => isPlain(entry, [...path, index]));
    if (!isKeyed(value)) return typeof value === "string" || !holdsId(path);
    return Object.entries(value).every(([key, entry]) => isPlain(entry, [...path, key]));
  };
  if (text !== text.normalize() || [MERGE_KEY, EDITORS_KEY, "\\"].some((mark) => text.includes(mark))) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    const isCanonical = JSON.stringify(value) === text.replace(/("[^"]*")|\s+/g, "$1");
    return isCanonical && isKeyed(value) && isPlain(value, []) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function isKeyed(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A file that `import` reads, told before it fails as a plant with a message that would not help. */
function isLayout(text: string): boolean {
  if (/^\s*</.test(text)) return /<model[\s>]/.test(text);
  return (/^\s*[{/]/.test(text) ? /"(layouts|features|vertices)"\s*:\s*\[/ : /^levels:/m).test(text);
}

function anchorsOf({ tree }: Syntax): Anchors {
  const latest = new Map<string, Node>();
  const anchors = new Map<Alias, Node | undefined>();
  visit(tree, {
    Node(_, node) {
      if (isAlias(node)) anchors.set(node, latest.get(node.source));
      else if (node.anchor) latest.set(node.anchor, node);
    },
  });
  return anchors;
}

/** Unlike the library's conversion, this keeps the spelling of IDs: `007`, `1.10` and `true` stay as they are typed. */
function plainData({ tree, placeOf }: Syntax, anchors: Anchors, holdsText: typeof holdsId): unknown {
  const faultAt = (node: unknown, problem: string) => faultIn(placeOf(startOf(node)), problem);
  let aliasedValues = 0;

  function convert(node: unknown, path: InputPath, through?: Alias): unknown {
    if (path.length > LIMITS.nesting) throw faultAt(through ?? node, TOO_DEEP);
    if (through && ++aliasedValues > LIMITS.aliasedValues) {
      throw faultAt(through, `aliases stand for more than the limit of ${LIMITS.aliasedValues} values`);
    }
    if (isAlias(node)) {
      const anchored = anchors.get(node);
      if (!anchored) throw faultAt(node, `no anchor ${quote(`&${node.source}`)} stands above this alias`);
      return convert(anchored, path, through ?? node);
    }
    if (isSeq(node)) return node.items.map((entry, index) => convert(entry, [...path, index], through));
    if (isMap(node)) return convertKeys(node, path, through);
    if (!isScalar(node) || node.value === null) return null;
    return holdsText(path) ? spellingOf(node) : node.value;
  }

  function convertKeys(map: YAMLMap, path: InputPath, through?: Alias): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    for (const { key, value } of map.items) {
      if (path.length === 0 && spellingOf(key) === EDITORS_KEY) continue;
      const name = spellingOf(isAlias(key) ? anchors.get(key) : key);
      if (name === undefined) throw faultAt(key ?? map, "a key must be text");
      if (entries.has(name)) throw faultAt(key, `the key ${quote(name)} is repeated`);
      if (value === null && /^\d+$/.test(name)) {
        throw faultAt(key, `a comma cuts ${quote(name)} off; write numbers as 0.75 or 1200, with no comma`);
      }
      entries.set(name, convert(value, [...path, name], through));
    }
    if (!entries.has(MERGE_KEY)) return Object.fromEntries(entries);
    const merged = [entries.get(MERGE_KEY)].flat();
    if (!merged.every(isKeyed)) throw faultAt(map, `${MERGE_KEY} must name a set of keys to merge`);
    entries.delete(MERGE_KEY);
    return Object.fromEntries([...merged.reverse().flatMap(Object.entries), ...entries]);
  }

  return convert(tree.contents, []);
}

/** A fault's `from` is a time; every other is a loading station. */
function holdsId(path: InputPath): boolean {
  const key = path.at(-1);
  if (typeof key === "number") return ID_LIST_KEYS.has(path.at(-2));
  return ID_KEYS.has(key) && !path.includes("distance") && !(key === "from" && path[0] === "faults");
}

function spellingOf(node: unknown): string | undefined {
  return isScalar(node) ? node.source?.normalize() : undefined;
}

/** The node that a path leads to or, for a key that is missing, the last one on the way. */
function nodeAt(from: unknown, path: InputPath, anchors: Anchors, wantsKey: boolean): unknown {
  const [step, ...rest] = path;
  if (step === undefined) return from;
  const node = isAlias(from) ? anchors.get(from) : from;
  if (isSeq(node) && typeof step === "number") return nodeAt(node.items[step] ?? node, rest, anchors, wantsKey);
  const pair = isMap(node) ? node.items.find(({ key }) => spellingOf(key) === step) : undefined;
  if (!pair) return from;
  return !pair.value || (wantsKey && rest.length === 0) ? pair.key : nodeAt(pair.value, rest, anchors, wantsKey);
}

function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}
