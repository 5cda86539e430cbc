import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { ModelError } from "../../../input/errors.js";
import type { MipLimits } from "../../problem/mip.js";
import type { Executable, Finding } from "./executable.js";

const PROBLEM_FILE = "problem.lp";
const SOLUTION_FILE = "solution.txt";
const POLL_MILLISECONDS = 25;
/** What an interrupted program gets for writing its best solution. */
const GRACE_SECONDS = 2;
const LOG_CHARACTERS = 65_536;

/** Solves LP text in a temporary folder. Neither the folder nor the program outlives the call. */
export async function run(
  executable: Executable,
  problem: string,
  columns: number,
  limits: MipLimits,
): Promise<Finding> {
  const folder = mkdtempSync(join(tmpdir(), "remapper-"));
  let child: ChildProcess | undefined;
  const cleanUp = (): void => {
    child?.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.once("exit", cleanUp);
  try {
    const solutionFile = join(folder, SOLUTION_FILE);
    writeFileSync(join(folder, PROBLEM_FILE), problem);
    // The program runs in the folder and is given bare names: cbc reads a meaning into some characters of a path.
    child = spawn(executable.name, executable.argumentsFor(PROBLEM_FILE, SOLUTION_FILE, limits), {
      cwd: folder,
      env: { ...process.env, PATH: absolutePath() },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const { failure, log, interrupted, cutShort } = await supervise(executable, child, limits);

    const solution = !failure && existsSync(solutionFile) ? readFileSync(solutionFile, "utf8") : "";
    const finding = executable.read({ solution, log, cutShort }, columns);
    if (finding) return finding;
    if (interrupted) return { proof: "none", bound: -Infinity };
    const lastWords = log.trim().split("\n").slice(-5).join("\n");
    throw new Error(
      `${executable.name} ${failure ?? "wrote no readable solution"}${lastWords && `; it last printed:\n${lastWords}`}`,
    );
  } finally {
    process.off("exit", cleanUp);
    cleanUp();
  }
}

/** PATH as it reads from this process's working folder. */
function absolutePath(): string | undefined {
  return process.env.PATH?.split(delimiter)
    .map((folder) => resolve(folder))
    .join(delimiter);
}

interface Ending {
  /** How it ended, unless that was with status 0. */
  readonly failure?: string;
  readonly log: string;
  readonly interrupted: boolean;
  readonly cutShort: boolean;
}

function supervise(executable: Executable, child: ChildProcess, { seconds, shouldStop }: MipLimits): Promise<Ending> {
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  // Only for a program that ignores its limit: glpsol spends it twice, on the relaxation and on the search.
  const overdue = 2 * Math.ceil(seconds) + 1;
  let interruptedAt: number | undefined;
  let log = "";
  let timer: NodeJS.Timeout;

  function poll(): void {
    if (interruptedAt !== undefined) {
      if (elapsed() > interruptedAt + GRACE_SECONDS) child.kill("SIGKILL");
    } else if (elapsed() > overdue || shouldStop(Infinity, -Infinity)) {
      interruptedAt = elapsed();
      child.kill("SIGINT");
    }
  }

  return new Promise<Ending>((resolve, reject) => {
    timer = setInterval(() => {
      try {
        poll();
      } catch (error) {
        reject(error);
      }
    }, POLL_MILLISECONDS);
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        log = (log + text).slice(-LOG_CHARACTERS);
      });
    }
    child.on("error", (error) => reject(cannotStart(executable, error)));
    child.on("close", (status, signal) => {
      // Ctrl-C in a terminal reaches the program before anyone here asks it to stop.
      const interrupted = interruptedAt !== undefined || signal === "SIGINT";
      const failure = signal
        ? `crashed with ${signal}`
        : status === 0
          ? undefined
          : `failed with exit status ${status}`;
      resolve({ failure, log, interrupted, cutShort: interrupted || elapsed() >= seconds });
    });
  }).finally(() => clearInterval(timer));
}

function cannotStart({ name, debianPackage }: Executable, cause: NodeJS.ErrnoException): Error {
  if (cause.code !== "ENOENT") return new Error(`${name} could not be started: ${cause.message}`, { cause });
  const cure = `install it (on Debian: apt install ${debianPackage}) or use the built-in solver`;
  return new ModelError(`${name} was not found on PATH; ${cure}`);
}
