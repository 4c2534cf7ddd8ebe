import { ints, intsWithRoom } from "../support/arrays.ts";

/** How each node was reached: all that must be kept of it once its state is gone. */
export class Trail {
  static readonly ROOT = 0;
  length = 1;
  private parents = ints(128);
  private choices = ints(128);

  /** Returns the new node. */
  add(parent: number, choice: number): number {
    this.parents = intsWithRoom(this.parents, this.length + 1);
    this.choices = intsWithRoom(this.choices, this.length + 1);
    this.parents[this.length] = parent;
    this.choices[this.length] = choice;
    return this.length++;
  }

  choiceAt(node: number): number {
    return this.choices[node] as number;
  }

  /** The choices that lead to a node at `depth`, with room for those of all the tasks. */
  pathTo(node: number, depth: number, taskCount: number): Int32Array {
    const path = ints(taskCount);
    for (let position = depth - 1, step = node; position >= 0; position--, step = this.parents[step] as number) {
      path[position] = this.choices[step] as number;
    }
    return path;
  }
}
