import { type Address, addressOf } from "../adapters/postgres/address.ts";
import { InputError } from "../support/input-error.ts";

/** Where a plant's data is kept. `name` holds no secret, and without `database` it is the folder. */
export interface DataPlace {
  readonly name: string;
  readonly database?: Address;
}

/** `argument` is where the user gave it. */
export function dataPlaceOf(argument: string, text: string): DataPlace {
  if (/^postgres(ql)?:\/\//i.test(text)) {
    const database = addressOf(argument, text, process.env);
    return { name: database.name, database };
  }
  // A mistyped URL must not become a folder with a password in its name.
  if (/\w\w:\/\/|^\s*postgres(ql)?:|\b(password|dbname)\s*=/i.test(text))
    throw new InputError(`${argument}: must be a folder, or a URL that starts with postgres://`);
  return { name: text };
}
