import { CHOICES_KEPT, type Choice, LESSONS_KEPT, type Lesson } from "../../storage/insights.ts";
import type { Database } from "./driver.ts";

export class InsightTables {
  readonly #database: Database;
  readonly #addChoice;
  readonly #forgetChoices;
  readonly #choice;
  readonly #addLesson;
  readonly #forgetLessons;
  readonly #lessons;

  constructor(database: Database) {
    this.#database = database;
    this.#addChoice = database.prepare("REPLACE INTO choices VALUES (?, ?)");
    this.#forgetChoices = database.prepare("DELETE FROM choices WHERE order_number <= ?");
    this.#choice = database.prepare<[number], string>("SELECT json FROM choices WHERE order_number = ?").pluck();
    this.#addLesson = database.prepare(`
      INSERT INTO lessons VALUES (NULL, :at, :robot, :station,
        coalesce((SELECT seconds FROM delays WHERE robot = :robot AND station = :station), 0),
        :delay, :robotFactor, :routeFactor)`);
    this.#forgetLessons = database.prepare("DELETE FROM lessons WHERE number <= ?");
    this.#lessons = database.prepare<[number], Lesson>(`
      SELECT at, robot, station, delay_before AS delayBefore, delay, robot_factor AS robotFactor,
        route_factor AS routeFactor
      FROM lessons ORDER BY number DESC LIMIT ?`);
  }

  addChoice(orderNumber: number, choice: Choice): void {
    this.#addChoice.run(orderNumber, JSON.stringify(choice));
    this.#forgetChoices.run(orderNumber - CHOICES_KEPT);
  }

  choiceFor(orderNumber: number): Choice | undefined {
    const json = this.#choice.get(orderNumber);
    return json === undefined ? undefined : JSON.parse(json);
  }

  /** Must come before the new delay is saved, since it reads the old one. */
  addLesson(lesson: Omit<Lesson, "delayBefore">): void {
    const { lastInsertRowid } = this.#addLesson.run(lesson);
    this.#forgetLessons.run(Number(lastInsertRowid) - LESSONS_KEPT);
  }

  /** Oldest first. */
  latestLessons(count: number): Lesson[] {
    return this.#lessons.all(count).reverse();
  }

  unlearn(): void {
    this.#database.exec(`
      DELETE FROM factors; DELETE FROM delays; DELETE FROM lessons; DELETE FROM slow_lanes; DELETE FROM timed_drives;
      UPDATE trips SET disturbed = 1 WHERE disturbed = 0`);
  }
}
