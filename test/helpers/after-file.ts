const cleanUps = [];

/** For a helper's own state. A worker loads a helper once for all its files, so `afterAll` there would run only once. */
export function afterFile(cleanUp) {
  cleanUps.push(cleanUp);
}

export async function cleanUpFile() {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}
