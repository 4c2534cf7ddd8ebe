import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { InputError } from "../../src/support/input-error.ts";
import { folder, PLANT, refusal, save } from "./scratch.ts";

const read = (content: string | Uint8Array, name = "plant.yaml") => readPlant(save(name, content));

describe("a plant file", () => {
  it.each(["001", "1.10", "1e3", "0x1F", "true", "12345678901234567890"])(
    "keeps the spelling of the ID %s",
    async (id) => {
      const text = PLANT.replace("L1", id).replace("distance: 30", `distance: { ${id}: 30 }`);
      const plant = await read(text.replace("speed: 1", `speed: 1, home: ${id}`));
      expect(plant.loadingStations[0]?.id).toBe(id);
      expect(plant.stations[0]?.distance).toEqual({ [id]: 30 });
      expect(plant.robots[0]?.home).toBe(id);
    },
  );

  it.each([
    ["a byte-order mark", `\ufeff${PLANT}`],
    ["UTF-16", Buffer.from(`\ufeff${PLANT}`, "utf16le")],
    ["big-endian UTF-16 without a mark", Buffer.from(PLANT, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(PLANT, "latin1")],
    ["Windows line ends", PLANT.replaceAll("\n", "\r\n")],
    ["old Mac line ends", PLANT.replaceAll("\n", "\r")],
    ["decomposed accents", PLANT.normalize("NFD")],
    ["document markers", `---\n${PLANT}---\n`],
    ["an anchor and a merge", PLANT.replace("{ id: Süd", "&far { id: Süd").replace(/007.*/, "007, <<: *far }")],
  ])("reads the same with %s", async (_, content) => {
    expect(await read(content)).toEqual(await read(PLANT));
  });

  it.each([
    ["as it is", "", ""],
    ["a number for an ID", '"R1"', "1.10"],
    ["a whole number for an ID", '"R1"', "7"],
    ["a repeated key", '"speed": 1', '"speed": 1, "speed": 2'],
    ["a wrong value", '"speed": 1', '"speed": -1'],
    ["an empty value", '"speed": 1', '"speed": null'],
    ["decomposed accents", "Süd", "Süd".normalize("NFD")],
    ["an escape", "Süd", "Su\\u0308d"],
    ["the key __proto__", '"speed": 1', '"speed": 1, "__proto__": {}'],
  ])("in JSON gives what the same text gives as YAML: %s", async (_, part, edited) => {
    const text = JSON.stringify(await read(PLANT), null, 2).replace(part, edited);
    const outcomeOf = (content: string) => read(content, "plant.json").catch(({ message }) => message);
    expect(await outcomeOf(text)).toEqual(await outcomeOf(`${text}\n# no longer JSON`));
  });

  it("reads the same as JSON", async () => {
    const plant = await read(PLANT);
    expect(await read(JSON.stringify(plant, null, "\t"), "plant.json")).toEqual(plant);
  });

  it.each([
    ["speed: 0.5", "speed: 0", "9:22: robots[1].speed: must be above 0, not 0"],
    ["speed: 0.5", "sped: 0.5", '9:15: robots[1].sped: unknown key "sped"; did you mean "speed"?'],
    [", speed: 0.5", "", "9:5: robots[1].speed: is missing"],
    ["speed: 0.5", "speed: 0,5", '9:24: a comma cuts "5" off; write numbers as 0.75 or 1200, with no comma'],
    ["speed: 0.5", "speed: 0.5, speed: 1", '9:27: the key "speed" is repeated'],
    ["speed: 0.5", "speed: *fast", '9:22: no anchor "&fast" stands above this alias'],
    ["R2", "R1", '9:11: robots[1].id: the ID "R1" is repeated'],
    ["R2", "R2, home: L2", '9:21: robots[1].home: unknown loading station "L2"; expected one of L1'],
    ["robots:", "---\nrobots:", "7:1: a second document starts here; a file holds one"],
    ["  - { id: R2", "\t- { id: R2", "9:1: is not valid YAML: tabs are not allowed as indentation"],
  ])("places the fault when %j becomes %j", async (right, wrong, message) => {
    expect(await refusal(read(PLANT.replace(right, wrong)))).toBe(`plant.yaml:${message}`);
  });

  it.each([
    ["blank", " \n", "plant.yaml: is empty"],
    ["only a comment", "# to do\n", "plant.yaml: is empty, but for comments"],
    ["a picture", Buffer.from("89504e470d0a1a0a0000000d", "hex"), "holds binary data"],
    ["in a code fence", `\`\`\`yaml\n${PLANT}\`\`\``, "remove the ``` lines"],
    ["pasted with a no-break space", `returnHome:\u00a0false\n${PLANT}`, "a no-break space follows the colon"],
    ["JSON with a comment", '// plant\n{ "robots": [] }', "// starts no comment"],
    ["a table", "at,station\n0,S1\n", "plant.yaml: is not a plant file"],
    ["a scenario", "plant: other.yaml\norders: []\n", "plant.yaml: is a scenario file"],
    ["too large", `${PLANT}#${"-".repeat(8e6)}`, "plant.yaml: is larger than the limit of 8 MB"],
    ["too deep", "[".repeat(100_000), "deeper than the limit of 32 levels"],
    ["its own alias", "robots: &all [*all]", "deeper than the limit of 32 levels"],
  ])("is refused when it is %s", async (_, content, message) => {
    expect(await refusal(read(content))).toContain(message);
  });

  it("is refused when aliases multiply without end", async () => {
    const levels = Array.from({ length: 12 }, (_, level) => `- &a${level + 1} [${`*a${level},`.repeat(9)}]`);
    expect(await refusal(read(["- &a0 x", ...levels].join("\n")))).toContain("limit of 1000000 values");
  });

  it("is refused when it is missing or a folder", async () => {
    save("other.yaml", PLANT);
    expect(await refusal(readPlant(join(folder, "none.yaml")))).toBe("none.yaml: no such file");
    expect(await refusal(readPlant(folder))).toBe(`${folder}: is a folder, not a file`);
  });

  it("ends in a plant or an InputError, wherever a stray sign falls", async () => {
    const sign = fc.constantFrom(..."{}[]:,-?&*!|>'\"%@#\n\t ", "<<: ", "!!set ", "!!binary ", "__proto__: ");
    await fc.assert(
      fc.asyncProperty(fc.nat(PLANT.length), sign, async (at, stray) => {
        const outcome = await read(PLANT.slice(0, at) + stray + PLANT.slice(at)).catch((error) => error);
        expect(outcome instanceof InputError || "robots" in outcome).toBe(true);
      }),
      { numRuns: 300 },
    );
  });
});
