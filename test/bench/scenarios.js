import { scenarioNames, settingsFor } from "../../dist/scenario/parameters.js";

const OPTIMA = [
  226823.67, 34620.2, 34620.2, 968744.03, 4746869.09, 4589020.27, 20483674.39, 3609953.74, 2958988.23, 24820917.62,
  6514815.37, 3299549.37, 47918075.87,
];

/** The contest's scenarios, each at the index of its number. */
export const SCENARIOS = OPTIMA.map((optimum, id) => ({
  id,
  label: `${id} ${scenarioNames[id]}`,
  parameters: settingsFor(`${id}`),
  optimum,
}));

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
