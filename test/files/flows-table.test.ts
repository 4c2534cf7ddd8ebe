import { describe, expect, it } from "vitest";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { refusal, save } from "./scratch.ts";
import { date, number, text, workbook } from "./workbooks.ts";

const stations = ["Store", "Mill", "Süd"].map((id) => ({
  id,
  distance: { Store: 10, Mill: 10, Süd: 10 },
  loadTime: 5,
  unloadTime: 5,
}));
for (const station of stations) delete station.distance[station.id];
const plant = { returnHome: false, stations, robots: [{ id: "R", speed: 1, carries: ["pallet"] }] };

async function flowsIn(content, options = {}, name = "flows.csv") {
  save(name, content);
  const scenario = save(
    "scenario.json",
    JSON.stringify({ plant, orders: { generate: "flows", duration: 10_800, flows: name } }),
  );
  return (await readScenario(scenario, options)).orders.flows;
}

const TWO = [
  { from: "Store", station: "Mill", perHour: 12 },
  { from: "Mill", station: "Süd", perHour: 2.5 },
];

describe("a table of flows", () => {
  it.each([
    ["a list", "from,station,perHour\nStore,Mill,12\nMill,Süd,2.5"],
    [
      "a list with other titles",
      "Week 12\n\nOrigin;To;Orders/h;Note\nstore;MILL;12;x\nMill;Süd;2,5;\nMill;Mill;0;\nTotal;;14,5;",
    ],
    ["a matrix", ",Store,Mill,Süd\nStore,,12,\nMill,0,,2.5\nSüd,,,"],
    [
      "a matrix with a title and totals",
      "Flows\nFrom \\ To;Mill;süd;Total\nStore;12;-;12\nMill;x;2,5;2,5\nTotal;12;2,5;14,5",
    ],
    ["a matrix with a note, and its origins last", "Note,Mill,Süd,From\nurgent,12,,Store\n,,2.5,Mill"],
    ["a matrix with labels beside it", ',,To,\n,,"Mill",Süd\nFrom,Store,12,\n,Mill,,2.5'],
  ])("may be %s", async (_, content) => {
    expect(await flowsIn(content)).toEqual(TWO);
  });

  it("may be a workbook, or YAML", async () => {
    const matrix = [
      [text("From/To"), text("Mill"), text("Süd")],
      [text("Store"), number(12)],
      [text("Mill"), text("-"), number(2.5)],
    ];
    expect(await flowsIn(workbook([[text("Notes")]], matrix), {}, "flows.xlsx")).toEqual(TWO);
    expect(await flowsIn(JSON.stringify(TWO), {}, "flows.yaml")).toEqual(TWO);
  });

  it("has loads and due times", async () => {
    expect(await flowsIn("from,to,per hour,Load,Due in (s)\nStore,Mill,12,Pallet,600")).toEqual([
      { ...TWO[0], load: "pallet", dueIn: 600 },
    ]);
  });

  it("may have a column for each hour", async () => {
    const expected = [{ from: "Store", station: "Mill", perHour: [4, 0, 1.5] }];
    for (const hours of ["23:00;00:00;01:00", "1;2;3", "6-7;7-8;8-9", "11 am;12 pm;1 pm", "Hour 0;Hour 1;Hour 2"])
      expect(await flowsIn(`from;to;${hours};Total\nStore;Mill;4;;1,5;5,5`)).toEqual(expected);
    const rows = [
      [text("From"), text("To"), date(6 / 24), date(7 / 24), date(8 / 24)],
      [text("Store"), text("Mill"), number(4), number(0), number(1.5)],
    ];
    expect(await flowsIn(workbook(rows), {}, "flows.xlsx")).toEqual(expected);
  });

  it("may have a row for each hour", async () => {
    const flows = await flowsIn("from,to,hour,perHour\nStore,Mill,08:00,3\nStore,Mill,06:00,4\nMill,Süd,,1");
    expect(flows.map(({ perHour }) => perHour)).toEqual([[0, 0, 3], [4, 0, 0], 1]);
  });

  it.each([
    ["from,to,1,2,3,4\nStore,Mill,1,1,1,9", "orders.duration: covers only the first 3 of the 4 hours"],
    ["To \\ From,Mill\nStore,1", "the rows are read as where orders come from"],
  ])("warns of %j", async (content, warning) => {
    const warnings = [];
    await flowsIn(content, { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });

  it.each([
    ["from,to,perHour\nStore,Mill,1\nStore,Mil,2", 'flows.csv:3: station: unknown station "Mil"; did you mean "Mill"?'],
    ["from,to,perHour\nStore,Mill,1\n,Süd,2", "flows.csv:3: from: is missing"],
    ["from,to,perHour\nStore,Mill,", "flows.csv:2: perHour: is missing"],
    ["from,to,perHour\nStore,Mill,-1", "flows.csv:2: perHour: must be at least 0, not -1"],
    ["from;to;perHour\nStore;Mill;1,234", 'flows.csv:2: perHour: "1,234" may be 1234 or 1.234'],
    ["from,to,per day\nStore,Mill,1", 'flows.csv:1: the header has no column "perHour", and none for each hour'],
    ["start,to,perHour\nStore,Mill,1", 'flows.csv:1: the header has no column "from"'],
    ["from,to,perHour\nStore,Mill,0", "flows.csv: holds no flow with a rate above 0"],
    ["from,to,perHour\nStore,Mill,1e9", "flows.csv: its flows would place about"],
    ["from,to,06:00,14:00\nStore,Mill,1,2", 'flows.csv:1: the column "14:00" is not the hour after "06:00"'],
    ["from,to,6-14\nStore,Mill,1", 'flows.csv:1: the column "6-14" is not one whole hour'],
    ["from,to,6,7\nStore,Mill,1,-2", 'flows.csv:2: column "7": must be at least 0'],
    [",Store,Mill,Sud\nStore,,1,2", 'flows.csv:2: column "Sud": unknown station "Sud"'],
    [",Mill,Süd\nStore,1,many", 'flows.csv:2: column "Süd": must be a number, not "many"'],
    [",Mill,Süd\nStore,1,\nStoer,,1", 'flows.csv:3: from: unknown loading station "Stoer"'],
    [",Mill,Süd\nStore,1,\nstore,,1", 'flows.csv:3: from: "Store" has a row already'],
    [",Mill,Süd\nStore,x,1", 'flows.csv:2: column "Mill": must be a number, not "x"'],
    ["from,to,6,7\nStore,Mill,n/a,1", 'flows.csv:2: column "6": must be a number, not "n/a"'],
    [",Mill,mill\nStore,1,1", 'flows.csv:1: the column "Mill" is repeated'],
    [",Mill\nMill,1", 'flows.csv:2: column "Mill": the load is at "Mill" already'],
    ["a,b\n1,2", "has no header row that names the columns from, station, or the stations of a from-to matrix"],
  ])("refuses %j", async (content, message) => {
    expect(await refusal(flowsIn(content))).toContain(message);
  });
});
