import { derived } from "../common/derived.js";
import type { EndToEnd } from "../evaluation/choices.js";
import { isWorthRelaxing, roughly } from "../evaluation/end-to-end/effort.js";
import { Survey } from "../evaluation/end-to-end/survey.js";
import type { RequestDeclaration } from "../language/declarations.js";
import type { Inputs } from "./inputs.js";

/**
 * What requests with end-to-end values read of the whole model. The survey stays the same while hosts only fail, return
 * or change capacity, so their choices do too.
 */
export function endToEndIn({ hosts, requests }: Inputs, canRelax: boolean): EndToEnd {
  const survey = derived(() => new Survey([...hosts.values()]), {
    equals: ({ machines: before }, { machines: after }) =>
      before.length === after.length &&
      before.every(({ id, hardware }, k) => id === after[k].id && hardware === after[k].hardware),
  });
  // A request for one deployment is seldom much to enumerate, so any number of them leave the others their share.
  const count = derived(() => roughly([...requests.values()].filter(mayNeedSeveral).length));
  return {
    survey: () => survey.get(),
    shouldRelax: (steps) => canRelax && isWorthRelaxing(steps, () => count.get()),
  };
}

const mayNeedSeveral = ({ target }: RequestDeclaration): boolean =>
  target.implementations.some(({ instances }) => instances.length > 0);
