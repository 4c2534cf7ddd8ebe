import { describe, expect, it } from "vitest";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { eventually, startServer, tropifleet } from "../helpers/processes.ts";
import { folder, PLANT, refusal, save } from "./scratch.ts";

const CARRIERS = PLANT.replace("speed: 1", "speed: 1, carries: [pallet]").replace(
  "speed: 0.5",
  "speed: 0.5, carries: [bin, 007]",
);

async function read(table, plant = PLANT, options = {}) {
  const warnings = [];
  const { orders } = await readScenario(save("plant.yaml", plant), {
    ...options,
    orders: save("orders.csv", table),
    onWarning: (message) => warnings.push(message.replace(`${folder}/`, "")),
  });
  return { orders, warnings };
}

/** Orders A1, A2, … with one more column. */
const withColumn = (title, cells, times = cells.map((_, row) => 10 * (row + 1))) =>
  [`id;at;station;${title}`, ...cells.map((cell, row) => `A${row + 1};${times[row]};S1;${cell}`)].join("\n");

describe("an orders table", () => {
  it("takes every key of an order, and empty cells for none", async () => {
    const table =
      "id,at,station,Load,Only robot,not_before (s),Due,After\na,0,S1,PALLET,r1,20,90.5,\nb,5,S1,007,,,-,A\nc,9,S1,,,,,";
    expect(await read(table, CARRIERS)).toEqual({
      orders: [
        { id: "a", at: 0, station: "S1", load: "pallet", onlyRobot: "R1", notBefore: 20, due: 90.5 },
        { id: "b", at: 5, station: "S1", load: "007", after: "a" },
        { id: "c", at: 9, station: "S1" },
      ],
      warnings: [],
    });
  });

  it("lets `after` name an order by the ID that it is given", async () => {
    expect((await read("at,station,after\n0,S1,\n0,S1,O1")).orders[1].after).toBe("O1");
  });

  it("takes any kind of load beside a known one, where a robot carries anything", async () => {
    const plant = PLANT.replace("speed: 1", "speed: 1, carries: [pallet]");
    const { orders } = await read(withColumn("load", ["pallet", "big box", "big box"]), plant);
    expect(orders.map(({ load }) => load)).toEqual(["pallet", "big box", "big box"]);
  });

  it.each([
    ["times of day", ["08:00", "08:10"], ["08:30", "9:00 AM"], [1800, 3600]],
    ["times of day past midnight", ["23:50", "24:10"], ["00:20", "00:30"], [1800, 2400]],
    ["hours that count on", ["23:50", "23:55"], ["24:20", ""], [1800, undefined]],
    ["times before the first order", ["08:00", "08:10"], ["07:00", "08:05"], [0, 300]],
    ["dates", ["31.03.2025 23:50", "01.04.2025 00:10"], ["01.04.2025 00:20", "02.04.2025"], [1800, 87_000]],
    ["times of day beside dates", ["2025-03-31 23:50", "2025-04-01 00:10"], ["00:20", "01:00"], [1800, 4200]],
    ["zones", ["2025-03-31T08:00Z", "2025-03-31T08:10Z"], ["2025-03-31T10:30+02:00", ""], [1800, undefined]],
    [
      "dates that settle day and month",
      ["04/03/2025 8:00", "04/03/2025 9:00"],
      ["14/03/2025 8:00", ""],
      [864_000, undefined],
    ],
    ["decimal commas", ["0,5", "1,5"], ["1.200", "20,5"], [1200, 20.5]],
  ])("counts %s from the origin of `at`", async (_, times, cells, seconds) => {
    const { orders, warnings } = await read(withColumn("notBefore", cells, times));
    expect(orders.map(({ notBefore }) => notBefore)).toEqual(seconds);
    expect(orders.map(({ at }) => at)).toEqual(
      (await read(withColumn("note", cells, times))).orders.map(({ at }) => at),
    );
    expect(warnings).toEqual([]);
  });
});

describe("a column that means something else", () => {
  const CLOCK = ["08:00", "08:10"];
  it.each([
    ["load", ["120", "80,5"], '"120" is not a kind of load'],
    ["Load", ["12 kg", "80 kg"], '"12 kg" is not a kind of load'],
    ["load", ["yes", "no"], '"yes" is not a kind of load'],
    ["load", ["Bolts for line 2", "see note"], "is not a kind of load"],
    ["Only robot", ["yes", "no"], '"yes" is not a robot of the plant'],
    ["due", ["yes", ""], '"yes" is not a number of seconds'],
    ["due", ["ASAP", "600", "Friday"], "nor are 1 more of its 3 entries"],
    ["due", ["1", "0"], "most of its times lie before their orders are placed"],
    ["due", ["2025-03-31", "2025-04-01"], "is not a number of seconds"],
    ["due", ["30", "45"], 'is not a time of day, as "at" is', CLOCK],
    ["due", ["04/05/2025", "04/06/2025"], "say which with --dates", ["04/03/2025 8:00", "04/03/2025 9:00"]],
    ["due", ["1,234", "2,345"], "say which with --decimal"],
    ["not before", ["lunch", "lunch"], "is not a number of seconds"],
    ["after", ["lunch", "5"], '"lunch" is not the ID of another order'],
    ["after", ["A1", "A2"], '"A1" is not the ID of another order'],
    ["lead", ["5", "6"], 'if it means "load", name it so'],
    ["notBefor", ["50", "60"], 'if it means "notBefore", name it so'],
    ["due;Due", ["50;60", "50;60"], "it is repeated"],
  ])("is ignored with a warning: %s with %j", async (title, cells, warning, times = undefined) => {
    for (const plant of [PLANT, CARRIERS]) {
      expect(await read(withColumn(title, cells, times), plant)).toEqual({
        orders: (await read(withColumn("note;remark", cells, times), plant)).orders,
        warnings: [expect.stringMatching(/^orders.csv:\d: the column ".*" is ignored/)],
      });
      expect((await read(withColumn(title, cells, times), plant)).warnings[0]).toContain(warning);
    }
  });

  it("is no error as `load` where no robot has `carries`, whatever a cell holds", async () => {
    const { orders, warnings } = await read(withColumn("load", ["bolts", "nuts", '"two\nlines"']));
    expect(orders.map(({ load }) => load)).toEqual([undefined, undefined, undefined]);
    expect(warnings).toHaveLength(1);
  });

  it("is named on standard error, and the JSON stays alone on standard output", async () => {
    const files = [save("plant.yaml", PLANT), "--orders", save("orders.csv", withColumn("load", ["12", "13"]))];
    const { stdout, stderr } = await tropifleet("simulate", ...files, "--json");
    expect(JSON.parse(stdout).trips).toHaveLength(2);
    expect(stderr).toMatch(/^warning: .*orders.csv:2: the column "load" is ignored/);
  });
});

it.each([
  ["due", ["100", "2O0", "300"], ':3: due: "2O0" is not a number of seconds'],
  ["due", ["100", "-200"], ':3: due: "-200" is not a number of seconds'],
  ["notBefore", ["08:30", "08:61", ""], ':3: notBefore: "08:61" is not a time of day', ["08:00", "08:10", "08:20"]],
  ["notBefore;due", ["50;90", "70;60"], ":3: due: is earlier than notBefore"],
  ["load", ["pallet", "palet"], ':3: load: no robot carries "palet"'],
  ["load", ["crate", "crate"], ':2: load: no robot carries "crate"'],
  ["onlyRobot", ["", "R9"], ':3: onlyRobot: unknown robot "R9"'],
  ["onlyRobot", ["R1", "Bob", "R2"], ':3: onlyRobot: unknown robot "Bob"'],
  ["after", ["", "A9"], ':3: after: there is no order "A9"'],
  ["after", ["A2", "A1"], ":2: after: leads in a circle"],
])("a slip in a column that is ours is refused: %s with %j", async (title, cells, problem, times = undefined) => {
  const message = await refusal(read(withColumn(title, cells, times), CARRIERS));
  expect(message).toContain(`orders.csv${problem}`);
  expect(message).toContain("rename it");
});

it("the server's export of its orders reads back", async () => {
  const server = await startServer({ args: [save("served.yaml", CARRIERS)] });
  const orders = [
    { id: "=1", station: "007", load: "007", onlyRobot: "R2", notBefore: 20.5, due: 1e7 },
    { id: "02", station: "Süd", load: "pallet", after: "=1" },
  ];
  for (const order of orders) await server.post("/orders", order);
  await eventually(async () => expect((await server.get("/orders/02")).status).toBe("delivered"));
  const { orders: back, warnings } = await read(
    await (await fetch(`${server.address}/api/v1/orders.csv`)).text(),
    CARRIERS,
  );
  expect(back.toSorted((first, second) => second.id.length - first.id.length || first.at - second.at)).toMatchObject(
    orders,
  );
  expect(warnings).toEqual([]);
});

it("YAML keeps the spelling of IDs under the keys for types, loads and predecessors", async () => {
  const scenario = `plant:
  returnHome: false
  stations: [{ id: a, node: 01, loadTime: 1, unloadTime: 1 }, { id: b, node: 1.10, unloadTime: 1 }]
  robots: [{ id: 007, speed: 1, type: 1.50, carries: [010, true] }]
  parkingPlaces: [1.10]
  layout:
    nodes: [{ id: 01, x: 0, y: 0 }, { id: 1.10, x: 5, y: 0 }]
    edges: [{ from: 01, to: 1.10, types: [1.50] }, { from: 1.10, to: 01 }]
orders: [{ id: 0x1, at: 0, station: b }, { at: 0, station: b, load: 010, onlyRobot: 007, after: 0x1 }]`;
  expect(await readScenario(save("scenario.yaml", scenario))).toMatchObject({
    plant: {
      robots: [{ type: "1.50", carries: ["010", "true"], parking: "1.10" }],
      layout: { edges: [{ types: ["1.50"] }, {}] },
    },
    orders: [{}, { load: "010", onlyRobot: "007", after: "0x1" }],
  });
});
