import { readFileSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";

/** Each command imports its code when it runs, so that none waits for what the others need. */
export function program(): Command {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const remapper = new Command("remapper").description(description).version(version).exitOverride();
  remapper.addHelpText("after", `${examples("generate small > small.mquat", "solve small.mquat")}\n${CONVENTIONS}`);

  const solve = remapper
    .command("solve")
    .description("print the best plan for a model")
    .argument("<model>", "a model file, as text or as JSON")
    .option("--json", "print the plan as JSON, not as a solution")
    .addOption(
      new Option("--table", "print what runs where, each host's usage, and what is not served").conflicts("json"),
    )
    .addOption(
      new Option("--solver <name>", "who solves the ILP (default: highs)").choices(["highs", "glpsol", "cbc"]),
    );
  withPlanOptions(solve, { gap: "0", shed: "--no-shed", worker: "unless the model is solved at once" })
    .addHelpText("after", examples("solve fleet.mquat --table", "solve fleet.mquat --json --gap 0.01 --time-limit 10"))
    .action(async (model, flags) => (await import("./solve.js")).solveCommand(model, flags));

  const watch = remapper
    .command("watch")
    .description("read events as JSON lines from standard input, and print a plan for each settled change")
    .argument("<model>", "a model file, as text or as JSON")
    .option("--state <file>", "save to this file before each plan, and resume from it if it exists")
    .option("--follow", "also reload the model's file whenever it is saved");
  withPlanOptions(watch, { gap: "1e-4", shed: "--shed", worker: "always" })
    .addHelpText("after", `${examples("watch fleet.mquat --state fleet.json < events.jsonl")}\n${EVENTS}`)
    .action(async (model, flags) => (await import("./watch.js")).watchCommand(model, flags));

  remapper
    .command("check")
    .description("list every way in which a solution breaks a model's rules")
    .argument("<model>", "a model file, as text or as JSON")
    .argument("<solution>", "a solution file, or a plan as JSON")
    .option("--json", "print { valid, objective, violations }")
    .addHelpText(
      "after",
      examples("check fleet.mquat solution.txt", "solve fleet.mquat | remapper check fleet.mquat -"),
    )
    .action(async (model, solution, flags) => (await import("./check.js")).checkCommand(model, solution, flags));

  remapper
    .command("export")
    .description("print a model's ILP in CPLEX LP format")
    .argument("<model>", "a model file, as text or as JSON")
    .addOption(formulation())
    .addHelpText("after", examples("export fleet.mquat --formulation paper > fleet.lp"))
    .action(async (model, flags) => (await import("./export.js")).exportCommand(model, flags));

  remapper
    .command("generate")
    .description("print a model from the contest's generator, by name or from parameters")
    .argument("[name]", "a scenario such as small, medium, huge-complex-sw or paper-example, or its number")
    .option("--variants <count>", "implementations of each component (default: 2)", number)
    .option("--requests <count>", "requests (default: 1)", number)
    .option("--depth <count>", "levels of components (default: 2)", number)
    .option("--resources <ratio>", "hosts, as a multiple of those that a plan needs (default: 1.5)", number)
    .option("--roots <count>", "top-level components (default: 1)", number)
    .option("--shared <count>", "sub-components that all implementations require (default: 2)", number)
    .option("--own <count>", "sub-components that each implementation has to itself (default: 0)", number)
    .option("--seed <number>", "seed of the random numbers (default: 0)", number)
    .addHelpText("after", examples("generate medium > medium.mquat", "generate --requests 10 --depth 3 --seed 7"))
    .action(async (name, flags) => (await import("./generate.js")).generateCommand(name, flags));

  return remapper;
}

/** The defaults are only shown here: a flag that is not given stays undefined, and yields to a saved option. */
function withPlanOptions(command: Command, defaults: Record<"gap" | "shed" | "worker", string>): Command {
  return command
    .option("--gap <fraction>", `stop once proven this close to the optimum (default: ${defaults.gap})`, amount)
    .option(
      "--time-limit <seconds>",
      "then take the best plan so far (default: 10 with packing, placing or end-to-end values, else none)",
      orInfinity(amount),
    )
    .option("--shed", `where not all requests fit, serve the greatest total priority (default: ${defaults.shed})`)
    .option("--no-shed", "serve every request or none")
    .option("--preempt", "shed a running request for others of greater priority (default)")
    .option("--no-preempt", "never shed a running request that can stay as it is")
    .option("--from <file>", "what is running now: a solution, or a plan as JSON")
    .option("--move-cost <price>", "the price of moving a running deployment (default: 0)", amount)
    .option(
      "--max-moves <count>",
      "the most moves in one plan, apart from forced ones (default: none)",
      orInfinity(count),
    )
    .addOption(formulation())
    .option("--worker", `solve in a worker thread (default: ${defaults.worker})`)
    .option("--no-worker", "solve in the main thread");
}

function formulation(): Option {
  return new Option("--formulation <name>", "the kind of ILP (default: pooled)").choices(["pooled", "paper"]);
}

function number(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Write a number such as 2, 0.5 or 1e-4, with a decimal point and no unit.");
}

function amount(text: string): number {
  if (number(text) < 0) throw new InvalidArgumentError("It must be 0 or more.");
  return number(text);
}

function count(text: string): number {
  if (!Number.isInteger(amount(text))) throw new InvalidArgumentError("It must be a whole number.");
  return amount(text);
}

function orInfinity(parse: (text: string) => number): (text: string) => number {
  return (text) => (/^(infinity|unlimited)$/i.test(text) ? Infinity : parse(text));
}

function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  remapper ${command}`).join("\n")}`;
}

const CONVENTIONS = `
The file "-" is standard input.
Exit status: 0 done; 1 no valid plan, or an invalid solution; 2 bad input or usage.`;

const EVENTS = `
Events, one on each line (an array of them is one atomic change):
  {"type": "resource.set", "resource": "edge3", "available": false}
  {"type": "resource.set", "resource": "edge1.cpu", "values": {"frequency": 1200}}
  {"type": "resource.add", "name": "edge9", "resourceType": "Node", "parts": [...]}
  {"type": "resource.remove", "resource": "edge9"}
  {"type": "request.add", "name": "camera3", "target": "Detect", "meta": {"size": 480}}
  {"type": "request.set", "request": "camera3", "requiring": ["quality >= 60"]}
  {"type": "request.remove", "request": "camera3"}
  {"type": "model.update", "resources": [...], "requests": [...]}

Lines of their own:
  {"type": "observe", "assignments": [...]}
  {"type": "configure", "maxMoves": 3, "preempt": false}`;
