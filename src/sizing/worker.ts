import { workerData } from "piscina";
import { runTrial, type Trial, type TrialRequest } from "./trial.ts";

export default function work(request: TrialRequest): Trial {
  return runTrial(workerData, request);
}
