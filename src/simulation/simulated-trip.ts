import type { Milestone, TripStage } from "../model/trip.ts";
import type { Bay } from "./bay.ts";
import type { Body } from "./body.ts";

/** What one trip meets in the simulated plant. Drives are in true seconds, asked for at the moment when they are fixed. */
export interface TripSetting {
  readonly body: Body;
  readonly loadingBay: Bay;
  readonly stationBay: Bay;
  readonly loadTime: number;
  readonly unloadTime: number;
  approach(): number;
  /** Called once, as loading starts. */
  legs(): { readonly out: number; readonly back: number };
  /** From the loading station to the robot's home. */
  retreat(): number;
  report(news: Milestone | "recall-done" | "recall-refused"): void;
}

type Phase = "approaching" | "loading" | "carrying" | "past-recall";

/** One robot's way through a trip. */
export class SimulatedTrip {
  readonly #setting: TripSetting;
  #phase: Phase = "approaching";
  #hasBegunLoading = false;
  #legs = { out: 0, back: 0 };

  /** After a restart a trip begins at the stage last recorded, `elapsed` seconds into it. */
  constructor(setting: TripSetting, stage: TripStage, elapsed: number) {
    this.#setting = setting;
    if (stage === "loaded" || stage === "arrived" || stage === "unloaded") this.#legs = setting.legs();
    if (stage === "sent") setting.body.work(setting.approach(), () => this.#load(), elapsed);
    else if (stage === "loading") this.#load();
    else if (stage === "loaded") this.#driveOut(elapsed);
    else if (stage === "arrived") this.#unload();
    else this.#driveHome(stage === "unloaded" ? this.#legs.back : setting.retreat(), elapsed);
  }

  /**
   * A loaded robot retraces its way and puts the load back. Once at the station, it delivers. An order that is only
   * wanted for another robot stays with one that has begun to load.
   */
  recall(isWithdrawal = false): void {
    const { body, loadingBay, stationBay, loadTime, retreat } = this.#setting;
    const phase = this.#phase;
    if (phase === "past-recall") return;
    if (isWithdrawal && this.#hasBegunLoading) {
      this.#setting.report("recall-refused");
      return;
    }
    this.#phase = "past-recall";
    const spent = body.abandon();
    stationBay.leave(body);
    if (phase === "carrying") {
      body.work(spent, () => this.#useBay(loadingBay, loadTime, () => this.#goHomeEmpty(retreat())));
    } else {
      const wayHome = phase === "approaching" ? spent : retreat();
      this.#setting.report("recall-done");
      // A robot that is stopped in the bay stays in it.
      body.work(0, () => {
        loadingBay.leave(body);
        this.#driveHome(wayHome, 0);
      });
      loadingBay.withdraw(body);
    }
  }

  #load(): void {
    const { body, loadingBay, stationBay, loadTime, legs, report } = this.#setting;
    const begin = () => {
      this.#hasBegunLoading = true;
      this.#legs = legs();
      stationBay.reserve(body);
      report("loading");
    };
    const finish = () => {
      report("loaded");
      this.#driveOut(0);
    };
    this.#phase = "loading";
    this.#useBay(loadingBay, loadTime, finish, begin);
  }

  #driveOut(elapsed: number): void {
    const arrive = () => {
      this.#setting.report("arrived");
      this.#unload();
    };
    this.#phase = "carrying";
    this.#setting.body.work(this.#legs.out, arrive, elapsed);
  }

  #unload(): void {
    this.#phase = "past-recall";
    this.#useBay(this.#setting.stationBay, this.#setting.unloadTime, () => {
      this.#setting.report("unloaded");
      this.#driveHome(this.#legs.back, 0);
    });
  }

  #goHomeEmpty(seconds: number): void {
    this.#setting.report("recall-done");
    this.#driveHome(seconds, 0);
  }

  #driveHome(seconds: number, elapsed: number): void {
    this.#phase = "past-recall";
    this.#setting.body.work(seconds, () => this.#setting.report("back"), elapsed);
  }

  #useBay(bay: Bay, seconds: number, finish: () => void, begin?: () => void): void {
    const { body } = this.#setting;
    bay.request(body, () => {
      begin?.();
      body.work(seconds, () => {
        finish();
        bay.leave(body);
      });
    });
  }
}
