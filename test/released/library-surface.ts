import { execFileSync } from "node:child_process";
import { join } from "node:path";
import ts from "typescript";
import { ROOT } from "../helpers/processes.ts";
import { Surface } from "./surface.ts";

const ENTRIES = { tropifleet: "dist/index.d.ts", maxplus: "dist/maxplus/index.d.ts" };

/** The types that users' programs write themselves, so that a new key in them must be optional. */
const WRITTEN_BY_USERS =
  /Input$|Options$|^(Cost|Decision|Hold|Leg|MeasuredTrip|Order|Pairing|PlantState|Policy|Review|SearchProblem|SearchResult|Task|Timing|Trip)$/;

/** Every export with its type, spelt out as far as a program can reach, from the declarations that are shipped. */
export function librarySurface() {
  const files = Object.values(ENTRIES).map((file) => join(ROOT, file));
  const program = ts.createProgram(files, { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true });
  const checker = program.getTypeChecker();
  const surface = new Surface();
  const exported = Object.keys(ENTRIES).flatMap((entry, index) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[index]))).map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const isType = Boolean(symbol.flags & ts.SymbolFlags.Type);
      const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
      return { path: `${entry}.${alias.name}`, name: alias.name, type, isType };
    }),
  );
  const names = new Map(exported.filter(({ isType }) => isType).map(({ type, name }) => [type, name]));
  const isOptional = (symbol) => Boolean(symbol.flags & ts.SymbolFlags.Optional);
  const isBuiltIn = (symbol) =>
    symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile()));

  function describe(path, type, isInput, within) {
    const add = (kind) => surface.add(path, { kinds: [kind] });
    if (within.length > 0 && names.has(type)) return add(names.get(type));
    if (type.flags & ts.TypeFlags.Undefined || within.includes(type)) return;
    const inside = [...within, type];
    if (type.isUnion()) return type.types.forEach((member) => void describe(path, member, isInput, inside));
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return add(checker.typeToString(type));
    const entry = checker.getIndexTypeOfType(type, ts.IndexKind.Number);
    if (entry) {
      add("array");
      return describe(`${path}[]`, entry, isInput, inside);
    }
    const [signature] = type.getCallSignatures();
    if (signature) {
      add("function");
      return describeCall(path, signature, isInput, inside);
    }
    if (isBuiltIn(type.symbol) && !type.symbol.name.startsWith("__")) {
      add(type.symbol.name);
      for (const argument of type.typeArguments ?? []) describe(`${path}<>`, argument, isInput, inside);
      return;
    }
    add("object");
    describeKeys(path, type, isInput, inside);
  }

  /** What a function takes flows the other way from the function itself. */
  function describeCall(path, signature, isInput, within) {
    const needed = signature.parameters.filter((each) => !checker.isOptionalParameter(each.valueDeclaration));
    if (!isInput) surface.add(`${path}()`, { needs: needed.map((_, position) => String(position)) });
    for (const [position, parameter] of signature.parameters.entries()) {
      describe(`${path}(${position})`, checker.getTypeOfSymbol(parameter), !isInput, within);
    }
    describe(`${path} returns`, signature.getReturnType(), isInput, within);
  }

  function describeKeys(path, type, isInput, within) {
    const keys = type.getProperties().filter((key) => !isBuiltIn(key));
    const tag = keys.map((key) => checker.getTypeOfSymbol(key)).find((each) => each.isStringLiteral());
    const owner = tag ? `${path}<${tag.value}>` : path;
    if (isInput)
      surface.add(owner, {
        needs: keys
          .filter((key) => !isOptional(key))
          .map(({ name }) => name)
          .sort(),
      });
    const anyKey = checker.getIndexTypeOfType(type, ts.IndexKind.String);
    if (anyKey) describe(`${owner}.*`, anyKey, isInput, within);
    for (const key of keys) {
      const value = checker.getTypeOfSymbol(key);
      describe(`${owner}.${key.name}`, value, isInput, within);
      const mayBeAbsent = value.isUnion() && value.types.some(({ flags }) => flags & ts.TypeFlags.Undefined);
      if (!isInput && !mayBeAbsent) surface.add(`${owner}.${key.name}`, { always: true });
    }
  }

  for (const { path, name, type, isType } of exported) {
    describe(path, type, isType && WRITTEN_BY_USERS.test(name), isType ? [] : [undefined]);
  }
  for (const name of namesAtRunTime()) surface.add(name, { kinds: ["value"] });
  return surface;
}

function namesAtRunTime() {
  const code = `
    for (const entry of ["tropifleet", "tropifleet/maxplus"]) {
      for (const name of Object.keys(await import(entry))) console.log("import " + name + " from " + entry);
    }`;
  const options = { cwd: ROOT, encoding: "utf8" };
  return execFileSync(process.execPath, ["--input-type=module", "--eval", code], options).trim().split("\n");
}
