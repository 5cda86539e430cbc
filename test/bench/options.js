import { Argument, Command, InvalidArgumentError } from "commander";
import { SCENARIOS } from "./scenarios.js";

export function readOptions(sectionNames) {
  const command = new Command("npm run bench --")
    .addArgument(new Argument("[sections...]", "default: all").choices(sectionNames))
    .option("--quick", "fewer scenarios and repeats, and short limits: a minute or two")
    .option("--scenarios <numbers>", "such as 4,5, in place of each section's own", scenarioList)
    .option("--peer-limit <seconds>", "for each run of a peer (default: 60; quick: 5)", positive)
    .option("--family-limit <seconds>", "for each plan of a harder family (default: 15; quick: 2)", positive)
    .option("--model <file>", "for start-up, in place of the paper's example")
    .option("--json <file>", "also write the tables and every sample there")
    .parse();
  const { quick = false, scenarios, ...flags } = command.opts();
  return {
    quick,
    peerLimit: quick ? 5 : 60,
    familyLimit: quick ? 2 : 15,
    repeats: quick ? { most: 5, seconds: 0.5 } : { most: 15, seconds: 3 },
    ...flags,
    sections: sectionNames.filter((name) => command.args.length === 0 || command.args.includes(name)),
    /** The scenarios for a section, given the numbers that it takes in a full run and in a quick one. */
    pick: (full, few) => (scenarios ?? (quick ? few : full)).map((id) => SCENARIOS[id]),
  };
}

function scenarioList(text) {
  const ids = text.split(",");
  if (ids.every((id) => /^\d+$/.test(id) && id in SCENARIOS))
    return [...new Set(ids.map(Number))].sort((a, b) => a - b);
  throw new InvalidArgumentError(`Expected numbers from 0 to ${SCENARIOS.length - 1}, with commas between them.`);
}

function positive(text) {
  if (Number(text) > 0 && Number(text) <= 86_400) return Number(text);
  throw new InvalidArgumentError("Expected a number of seconds above 0, and at most a day.");
}
