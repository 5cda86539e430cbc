import { generateScenario } from "../library.js";

/** A small model that is none of those measured. Solving it first loads the solver's code. */
export const WARM_UP = generateScenario({ variants: 3, requests: 2, seed: 99 });

/** Bytes, since the process began. */
export const peakMemory = () => 1024 * process.resourceUsage().maxRSS;

/** Counts up to `most`, but ends once `seconds` have passed and it has reached `least`. */
export function* rounds({ least = 1, most, seconds = Infinity }) {
  const deadline = performance.now() + 1000 * seconds;
  for (let round = 0; round < most && (round < least || performance.now() < deadline); round++) yield round;
}
