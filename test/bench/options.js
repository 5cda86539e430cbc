import { spawnSync } from "node:child_process";
import { Argument, Command, InvalidArgumentError } from "commander";
import { SCENARIOS } from "./scenarios.js";

export function readOptions(sectionNames, comparing) {
  const command = new Command("npm run bench --")
    .addArgument(
      new Argument("[sections...]", `default: all; with --against: ${comparing.join(", ")}`).choices(sectionNames),
    )
    .option("--against <commit>", "also build that commit, and run it side by side", commit)
    .option(
      "--turns <count>",
      "fresh processes for each build in cold, changes, families and fleet (default: 1)",
      count,
    )
    .option("--quick", "fewer scenarios and repeats, and short limits: a minute or two")
    .option("--scenarios <numbers>", "such as 4,5, in place of each section's own", scenarioList)
    .option("--only <names>", "only the families, fleets and peers whose names begin so, such as seed,HiGHS", (text) =>
      text.split(","),
    )
    .option("--peer-limit <seconds>", "for each run of a peer (default: 60; quick: 5)", positive)
    .option("--family-limit <seconds>", "for each plan of a harder family (default: 15; quick: 2)", positive)
    .option("--model <file>", "for start-up, in place of the video demo")
    .option("--json <file>", "also write the tables and every sample there")
    .parse();
  const { quick = false, scenarios, only = [""], ...flags } = command.opts();
  const chosen = command.args.length > 0 ? command.args : flags.against ? comparing : sectionNames;
  return {
    quick,
    turns: 1,
    peerLimit: quick ? 5 : 60,
    familyLimit: quick ? 2 : 15,
    repeats: quick ? { most: 5, seconds: 0.5 } : { most: 15, seconds: 1.5 },
    ...flags,
    sections: sectionNames.filter((name) => chosen.includes(name)),
    isWanted: ({ name }) => only.some((start) => name.startsWith(start)),
    /** The scenarios for a section, given the numbers that it takes in a full run and in a quick one. */
    pick: (full, few) => (scenarios ?? (quick ? few : full)).map((id) => SCENARIOS[id]),
  };
}

function commit(text) {
  if (spawnSync("git", ["rev-parse", "--verify", "--end-of-options", `${text}^{commit}`]).status === 0) return text;
  throw new InvalidArgumentError("Git knows no such commit here.");
}

function scenarioList(text) {
  const ids = text.split(",");
  if (ids.every((id) => /^\d+$/.test(id) && id in SCENARIOS))
    return [...new Set(ids.map(Number))].sort((a, b) => a - b);
  throw new InvalidArgumentError(`Expected numbers from 0 to ${SCENARIOS.length - 1}, with commas between them.`);
}

function count(text) {
  if (/^[1-9]\d?$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1 to 99.");
}

function positive(text) {
  if (Number(text) > 0 && Number(text) <= 86_400) return Number(text);
  throw new InvalidArgumentError("Expected a number of seconds above 0, and at most a day.");
}
