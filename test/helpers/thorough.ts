const IS_THOROUGH = process.env.THOROUGH === "1";

/** How much of a long test to run: the first in `npm test`, and the second in `npm run test:thorough`. */
export const sized = (usual, thorough) => (IS_THOROUGH ? thorough : usual);
