import { z } from "zod";
import type { DispatchState } from "../../dispatch/state.ts";
import { CAUSES, FINDING_KINDS, type Finding } from "../../estimation/diagnosis/finding.ts";
import { expectedFactor, type Factor, uncertaintyOf } from "../../estimation/factor.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { slowLaneView, viewsOfSlowLanes } from "./traffic.ts";

const factorView = z.object({
  id: z.string().describe("The robot, or the route's station"),
  factor: z.number().describe("How many times the nominal time its legs took, as of the last one measured"),
  expected: z.number().describe("The same as it is expected now, which `adaptive` plans with. It fades toward 1."),
  uncertainty: z.number().describe("The relative standard deviation of `factor`"),
  legs: z.number().describe("How many legs were measured. With 0 the factor is unknown, and taken as 1."),
  seenAt: z.number().describe("When the last one ended"),
});

const candidateView = z.object({
  cause: z.enum([...CAUSES, "unknown"]),
  robot: z.string().optional(),
  station: z.string().optional(),
  between: z.array(z.string()).readonly().optional().describe("The two nodes of a lane"),
  confidence: z.number().describe("The probability that cause and subject are right; for `unknown`, the likeliest"),
});

const findingView = candidateView.extend({
  kind: z.enum(FINDING_KINDS),
  factor: z.number(),
  since: z.number(),
  trips: z.number(),
  text: z.string(),
  evidence: z.string(),
  advice: z.string().describe("What to look at"),
  candidates: z.array(candidateView).readonly().optional().describe("What fits, where more than one thing does"),
});

export const estimatesView = z.object({
  robots: z.array(factorView),
  routes: z.array(factorView),
  lanes: z.array(slowLaneView).describe("Under traffic control, the lanes that have been found slow"),
  noise: z.number().describe("The relative standard deviation of a leg's time"),
  findings: z.array(findingView).describe("The diagnosis"),
  delays: z
    .array(z.object({ robot: z.string(), station: z.string(), seconds: z.number() }))
    .describe("The cells of the paper's delay matrix F that are not zero. Only `ft-tree` plans with them."),
});

export function viewOfFactor(
  model: PlantModel,
  id: string,
  factor: Factor,
  now = factor.seenAt,
): z.output<typeof factorView> {
  const { seenAt, legs } = factor;
  const typicalTrip = typicalTripOf(model);
  return {
    id,
    factor: expectedFactor(factor, seenAt, typicalTrip),
    expected: expectedFactor(factor, now, typicalTrip),
    uncertainty: uncertaintyOf(factor, seenAt, typicalTrip),
    legs,
    seenAt,
  };
}

export function viewOfEstimates(
  model: PlantModel,
  state: DispatchState,
  findings: readonly Finding[],
): z.output<typeof estimatesView> {
  const [{ robots, stations }, { speeds, delays }, { now }] = [model, state.estimates, state];
  return {
    robots: speeds.robots.map((factor, robot) => viewOfFactor(model, robots.idAt(robot), factor, now)),
    routes: speeds.routes.map((factor, station) => viewOfFactor(model, stations.idAt(station), factor, now)),
    lanes: viewsOfSlowLanes(model, state),
    noise: speeds.noise,
    findings: [...findings],
    delays: delays.flatMap((row, robot) =>
      row.flatMap((seconds, station) =>
        seconds === 0 ? [] : [{ robot: robots.idAt(robot), station: stations.idAt(station), seconds }],
      ),
    ),
  };
}
