import { derived } from "../common/derived.js";
import type { EndToEnd } from "../evaluation/choices.js";
import { isWorthRelaxing, roughly } from "../evaluation/end-to-end/effort.js";
import { Survey } from "../evaluation/end-to-end/survey.js";
import type { Inputs } from "./inputs.js";

/**
 * What requests with end-to-end values read of the whole model. The survey stays the same while hosts only fail, return
 * or change capacity, so their choices do too.
 */
export function endToEndIn({ hosts, requests, isPacked }: Inputs, canRelax: boolean): EndToEnd {
  const survey = derived(() => new Survey([...hosts.values()]), {
    equals: ({ machines: before }, { machines: after }) =>
      before.length === after.length &&
      before.every(({ id, hardware }, k) => id === after[k].id && hardware === after[k].hardware),
  });
  const count = derived(() => roughly(requests.size));
  return {
    survey: () => survey.get(),
    shouldRelax: (steps) => canRelax && isWorthRelaxing(steps, () => count.get()) && !isPacked.get(),
  };
}
