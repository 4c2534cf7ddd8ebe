import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

export interface Random {
  /** In [0, 1). */
  uniform(): number;
  /** A whole number in [0, count). */
  index(count: number): number;
  /** Mean 0, standard deviation 1. */
  normal(): number;
  /** Mean 1. */
  exponential(): number;
}

/** Streams of one seed do not overlap, so drawing more from one never changes another. */
export function seededRandom(seed: number, stream = 0): Random {
  const generator = xoroshiro128plus(scramble(seed));
  for (let jumps = 0; jumps <= stream; jumps++) generator.jump();
  const uniform = () => uniformFloat64(generator);
  const exponential = () => -Math.log(1 - uniform());
  return {
    uniform,
    exponential,
    index: (count) => Math.floor(uniform() * count),
    normal: () => Math.sqrt(2 * exponential()) * Math.cos(2 * Math.PI * uniform()),
  };
}

/** The generator is linear in its seed's bits; mixing them keeps runs with neighbouring seeds unrelated. */
function scramble(seed: number): number {
  const once = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
