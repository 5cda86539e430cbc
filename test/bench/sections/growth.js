import { measure } from "../measure.js";
import { excuse, figure, gapText, megabytes, target, time } from "../report.js";
import { exponent, medianOf } from "../statistics.js";
import { coldOf } from "./cold.js";

const LIMIT_SECONDS = 60;
const TENFOLD = { hosts: "resources", requests: "requests" };

export async function growth(options) {
  const [rows, findings] = [[], []];
  for (const scenario of options.pick([11], [5])) {
    const { id, label, parameters } = scenario;
    const base = await coldOf(scenario, options);
    rows.push({ Model: label, ...cells(base) });
    for (const [what, parameter] of Object.entries(TENFOLD)) {
      const name = `${label}, 10× the ${what}`;
      const larger = { ...parameters, [parameter]: 10 * parameters[parameter] };
      const input = { parameters: larger, options: { timeLimit: LIMIT_SECONDS }, repeats: options.repeats };
      const result = await measure(`growth: ${name}`, "solve", input, LIMIT_SECONDS);
      if (!base.first || !result.samples.at(-1)?.done) {
        rows.push({ Model: name, ...cells(result) });
        findings.push({ id, text: `${what}: no proven plan`, met: false });
        continue;
      }
      const [ofTime, ofMemory] = [timeOf, memoryOf].map((of) =>
        exponent(of(result) / of(base), sizeOf(result) / sizeOf(base)),
      );
      const [timeText, memoryText] = [ofTime.toFixed(2), ofMemory.toFixed(2)];
      rows.push({ Model: name, ...cells(result), "Time exponent": timeText, "Memory exponent": memoryText });
      const text = `${what}: time ${timeText}, memory ${memoryText}`;
      findings.push({ id, text, met: ofTime <= 1.3 && ofMemory <= 1.3 });
    }
  }
  const method = `Timed as under Cold, with a limit of ${LIMIT_SECONDS} s. Ten times the requests bring ten times the hosts, to hold them. The
exponents are against the pooled ILP's columns plus rows; that of memory counts only what the peak adds to an idle process.`;
  const targets = [target("5. Growth from 11: time and memory within the ILP's size to the power 1.3", [11], findings)];
  return { title: "Growth", method, rows, targets };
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
