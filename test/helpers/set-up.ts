import fc from "fast-check";

// A fixed seed makes a run repeat. PROPERTY_SEED=N tries other cases.
fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 1) });
