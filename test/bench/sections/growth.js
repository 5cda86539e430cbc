import { measure } from "../measure.js";
import { excuse, figure, gapText, megabytes, time } from "../report.js";
import { exponent, medianOf } from "../statistics.js";
import { coldOf } from "./cold.js";

const LIMIT_SECONDS = 60;
const TENFOLD = { hosts: "resources", requests: "requests" };

export async function growth(options) {
  const rows = [];
  for (const scenario of options.pick([11], [5])) {
    const { label, parameters } = scenario;
    const base = await coldOf(scenario, options);
    rows.push({ Model: label, ...cells(base) });
    for (const [what, parameter] of Object.entries(TENFOLD)) {
      const name = `${label}, 10× the ${what}`;
      const larger = { ...parameters, [parameter]: 10 * parameters[parameter] };
      const input = { parameters: larger, options: { timeLimit: LIMIT_SECONDS }, repeats: options.repeats };
      const result = await measure(`growth: ${name}`, "solve", input, LIMIT_SECONDS);
      if (!base.first || !result.samples.at(-1)?.done) {
        rows.push({ Model: name, ...cells(result) });
        continue;
      }
      const [ofTime, ofMemory] = [timeOf, memoryOf].map((of) =>
        exponent(of(result) / of(base), sizeOf(result) / sizeOf(base)),
      );
      const [timeText, memoryText] = [ofTime.toFixed(2), ofMemory.toFixed(2)];
      rows.push({ Model: name, ...cells(result), "Time exponent": timeText, "Memory exponent": memoryText });
    }
  }
  const method = `Timed as under Cold, with a limit of ${LIMIT_SECONDS} s. Ten times the requests bring ten times the hosts, to hold them. The
exponents are against the pooled ILP's columns plus rows; that of memory counts only what the peak adds to an idle process.`;
  return { title: "Growth", method, rows };
}

const timeOf = ({ samples }) => medianOf(samples, "ms");
const memoryOf = ({ samples: [first] }) => first.peak - first.idle;
const sizeOf = ({ samples: [first] }) => first.columns + first.rows;

function cells(result) {
  const [first] = result.samples;
  if (!first) return { Time: excuse(result) };
  return {
    Hosts: figure(first.hosts),
    "Columns + rows": figure(sizeOf(result)),
    Time: time(timeOf(result)),
    "First run": time(first.ms),
    Runs: result.samples.length,
    Gap: gapText(result.samples.at(-1).gap),
    "Peak memory": megabytes(first.peak),
    "Above idle": megabytes(memoryOf(result)),
  };
}
