import { textTable } from "../../src/cli/text-table.ts";
import { CAUSES, type Candidate } from "../../src/estimation/diagnosis/finding.ts";
import { item } from "../../src/support/item.ts";
import { mean } from "../../src/support/statistics.ts";
import { FIRST_TUNING_SEED } from "../random-plants.ts";
import { type Trial, trialsOf } from "./cases.ts";
import { trainClassifier } from "./classifier.ts";
import { withAccelerationAndTurns, withHoldUps, withUnevenSpeeds } from "./mismatch.ts";
import { PLANTS } from "./runs.ts";
import { cutShort, hasSubjectOf, isRight, names, SOURCES, tripsThatMet } from "./scoring.ts";

/** For each cause. The distorted runs are the first of the measured ones. */
const RUNS = { measured: 96, distorted: 36, trained: 36 };
const SINGLE = ["healthy", ...CAUSES] as const;

type Method = (trial: Trial) => readonly Candidate[];
interface Outcome {
  readonly trial: Trial;
  readonly findings: readonly Candidate[];
}

function outcomesOf(trials: readonly Trial[], method: Method = SOURCES.live): Outcome[] {
  return trials.map((trial) => ({ trial, findings: method(trial) }));
}

const isSuccess = ({ trial, findings }: Outcome) => isRight(findings, trial.faults);
const causeOf = ({ trial }: Outcome) => trial.faults[0]?.kind ?? "healthy";

function share<Entry>(entries: readonly Entry[], counts: (entry: Entry) => boolean): string {
  const count = entries.filter(counts).length;
  return entries.length === 0 ? "" : `${((100 * count) / entries.length).toFixed(1)}% of ${entries.length}`;
}

function print(header: string[], rows: (string | number)[][]): void {
  console.log(`${textTable(header, rows)}\n`);
}

export async function benchDiagnosis(): Promise<void> {
  const byCase = new Map(SINGLE.map((name) => [name, trialsOf(name, RUNS.measured)]));
  const trials = [...byCase.values()].flat();
  const outcomes = outcomesOf(trials);
  printConfusion(outcomes);
  const ofPlant = (index: number) => outcomes.filter(({ trial }) => trial.seed % PLANTS.length === index);
  printScores(
    "Plant",
    PLANTS.map(({ name }, index) => [name, ofPlant(index)]),
  );

  const early = [10, 20, 40].flatMap((trips) =>
    outcomesOf(
      trials.filter(({ faults }) => faults[0]?.kind !== "weak-battery").map((trial) => cutShort(trial, trips)),
    ),
  );
  printTripsNeeded([...early, ...outcomes]);
  printCalibration([...early, ...outcomes]);

  const firstTrained = Math.ceil(FIRST_TUNING_SEED / PLANTS.length) * PLANTS.length;
  const training = SINGLE.flatMap((name) => trialsOf(name, RUNS.trained, firstTrained));
  const classifier = trainClassifier(
    training.flatMap((trial, index) => [trial, item(MISMATCHES, index % MISMATCHES.length)[1](trial, trial.seed)]),
  );
  const others = [
    ["Five stops of up to ten minutes", trialsOf("stops", RUNS.measured)],
    [
      "Traffic control, three times the orders",
      [...trialsOf("rush", RUNS.measured), ...trialsOf("faultInRush", RUNS.measured)],
    ],
    ["Two faults at once", trialsOf("twoFaults", RUNS.measured)],
  ] as const;
  const toDistort = SINGLE.flatMap((name) => (byCase.get(name) ?? []).slice(0, RUNS.distorted));
  const conditions = [
    ["As simulated", trials] as const,
    ...MISMATCHES.map(
      ([name, lay]) => [name, toDistort.map((trial) => ({ ...trial, ...lay(trial, trial.seed) }))] as const,
    ),
    ...others,
  ];
  for (const [title, method] of [
    ["Bayesian comparison", SOURCES.live],
    ["Classifier", classifier],
  ] as const)
    printScores(
      title,
      conditions.map(([name, some]) => [name, outcomesOf(some, method)]),
    );

  const logs = [SOURCES.log, SOURCES.bare].map((source) => outcomesOf(trials, source));
  print(
    ["Right, from a trip log", "Every column", "The required ones"],
    SINGLE.map((name) => [
      name,
      ...logs.map((all) =>
        share(
          all.filter((outcome) => causeOf(outcome) === name),
          isSuccess,
        ),
      ),
    ]),
  );
  printScores(
    "Logs of heavy traffic",
    [SOURCES.log, SOURCES.bare].map((source) => [source.name, outcomesOf(others[1][1], source)]),
  );
}

const MISMATCHES = [
  ["Speeds that differ from leg to leg", withUnevenSpeeds],
  ["Acceleration and turns", withAccelerationAndTurns],
  ["Hold-ups and late reports", withHoldUps],
  ["All three", (run, seed) => withHoldUps(withAccelerationAndTurns(withUnevenSpeeds(run, seed), seed), seed)],
] as const satisfies readonly (readonly [string, typeof withHoldUps])[];

function printConfusion(outcomes: readonly Outcome[]): void {
  const columns = [...CAUSES, "unknown", "elsewhere", "nothing"];
  const columnOf = ({ trial: { faults }, findings }: Outcome) => {
    if (findings.length === 0) return "nothing";
    const { cause, ...subject } = item(findings, 0);
    const isOnSubject =
      findings.length === 1 && (cause === "unknown" || faults.some((fault) => hasSubjectOf(subject, fault)));
    return isOnSubject ? cause : "elsewhere";
  };
  const rows = SINGLE.map((name) => {
    const own = outcomes.filter((outcome) => causeOf(outcome) === name);
    return [
      name,
      ...columns.map((column) => own.filter((outcome) => columnOf(outcome) === column).length),
      share(own, isSuccess),
    ];
  });
  print(["Fault, and what was named", ...columns, "Right"], rows);
}

function printScores(title: string, groups: readonly (readonly [string, readonly Outcome[]])[]): void {
  const rows = groups.map(([name, outcomes]) => {
    const [healthy, faulty] = [true, false].map((is) =>
      outcomes.filter(({ trial }) => (trial.faults.length === 0) === is),
    );
    return [name, share(faulty ?? [], isSuccess), share(healthy ?? [], ({ findings }) => findings.length > 0)];
  });
  print([title, "Faults named right", "Healthy runs with a finding"], rows);
}

function printTripsNeeded(outcomes: readonly Outcome[]): void {
  const bands = [
    [1, 1],
    [2, 2],
    [3, 4],
    [5, 9],
    [10, 19],
    [20, Infinity],
  ] as const;
  const counted = outcomes.flatMap((outcome) =>
    outcome.trial.faults.map((fault) => ({ ...outcome, trips: tripsThatMet(outcome.trial, fault) })),
  );
  const rows = CAUSES.map((cause) => [
    cause,
    ...bands.map(([least, most]) =>
      share(
        counted.filter((each) => causeOf(each) === cause && each.trips >= least && each.trips <= most),
        isSuccess,
      ),
    ),
  ]);
  print(
    [
      "Right, by trips that met the fault",
      ...bands.map(([least, most]) =>
        least === most ? `${least}` : most === Infinity ? `${least} or more` : `${least} to ${most}`,
      ),
    ],
    rows,
  );
  console.log(
    `Healthy runs, cut short or not, with a finding: ${share(
      outcomes.filter((each) => causeOf(each) === "healthy"),
      (each) => !isSuccess(each),
    )}\n`,
  );
}

function printCalibration(outcomes: readonly Outcome[]): void {
  const named = outcomes.flatMap(({ trial, findings }) =>
    findings
      .filter(({ cause }) => cause !== "unknown")
      .map((finding) => ({ ...finding, isTrue: trial.faults.some((fault) => names(finding, fault)) })),
  );
  const rows = (
    [
      [0.6, 0.79],
      [0.8, 0.94],
      [0.95, 0.98],
      [0.99, 0.99],
    ] as const
  ).map(([least, most]) => {
    const band = named.filter(({ confidence }) => confidence >= least && confidence <= most);
    return [
      `${least} to ${most}`,
      mean(band.map(({ confidence }) => confidence)).toFixed(2),
      share(band, ({ isTrue }) => isTrue),
    ];
  });
  print(["Confidence", "Mean", "Right"], rows);
}
