import { execFile, spawn } from "node:child_process";
import { cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchBrowser, userEnvironment } from "../demos/browser.js";
import { SAMPLE } from "../engine/sample.js";
import { lacks } from "../support/environment.js";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const manifest = JSON.parse(await readFile(join(checkout, "package.json"), "utf8"));
const MINUTES = 60_000;

/** Without what `npm test` passes down, which would point npm back at the checkout. */
const env = Object.fromEntries(
  Object.entries(userEnvironment).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);

async function run(cwd, program, ...args) {
  const { stdout } = await promisify(execFile)(program, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

const tool = (name) => join(checkout, "node_modules", ".bin", name);

/** The same for Node and for a page. It uses the application's own MobX and RxJS. */
const APPLICATION = `
  import { autorun } from "mobx";
  import { createEngine, type Plan, parseModel } from "remapper";
  import { firstValueFrom, map, Observable, take, toArray } from "rxjs";

  const model = parseModel(${JSON.stringify(SAMPLE)});
  const engine = createEngine(model);
  const seen: boolean[] = [];
  autorun(() => seen.push(model.resource("a").available));
  const objectives = firstValueFrom(engine.plans$.pipe(map((plan: Plan) => plan.objective), take(2), toArray()));
  await engine.settled();
  model.resource("a").available = false;
  const result = { objectives: await objectives, seen, isObservable: engine.plans$ instanceof Observable };
  await engine.dispose();
  console.log(JSON.stringify(result));`;

const RESULT = JSON.stringify({ objectives: [33, 36], seen: [true, false], isObservable: true });

let folder: string;
let tarball: string;

/** Packing builds, so it is done in a copy: other tests are using the checkout's build. */
beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "remapper-package-"));
  const copy = join(folder, "repository");
  const files = await run(checkout, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  const deleted = (await run(checkout, "git", "ls-files", "-z", "--deleted")).split("\0");
  for (const file of files.split("\0")) if (!deleted.includes(file)) await cp(join(checkout, file), join(copy, file));
  await run(copy, "git", "init");
  await run(copy, "git", "add", ".");
  await run(
    copy,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--no-gpg-sign",
    "-m",
    "Copy",
  );
  await symlink(join(checkout, "node_modules"), join(copy, "node_modules"));
  await run(copy, "npm", "pack", "--pack-destination", folder);
  tarball = join(folder, `remapper-${manifest.version}.tgz`);
}, 5 * MINUTES);

afterAll(() => rm(folder, { recursive: true, force: true }));

async function install(name, source) {
  const project = join(folder, name);
  await mkdir(project);
  await writeFile(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await writeFile(join(project, "sample.mquat"), SAMPLE);
  await writeFile(join(project, "main.ts"), APPLICATION);
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  return project;
}

const compile = (project, ...flags) =>
  run(project, tool("tsc"), "--strict", "--target", "esnext", "--types", "", ...flags, "main.ts");

function runsInNode(projectOf) {
  test("the command runs", async () => {
    const remapper = (...args) => run(projectOf(), join(projectOf(), "node_modules/.bin/remapper"), ...args);
    expect(JSON.parse(await remapper("solve", "sample.mquat", "--json")).objective).toBe(33);
    expect(await remapper("--version")).toContain(manifest.version);
  });

  test("a script compiles under nodenext without Node's types, and runs the engine with its worker", async () => {
    await compile(projectOf(), "--module", "nodenext", "--outDir", "out");
    expect(await run(projectOf(), process.execPath, "out/main.js")).toBe(`${RESULT}\n`);
  });
}

test("publint has nothing to say of the tarball", async () => {
  const { messages } = await publint({
    pack: { tarball: new Uint8Array(await readFile(tarball)).buffer },
    level: "warning",
  });
  expect(messages).toEqual([]);
});

describe("installed from the tarball", () => {
  let project: string;
  beforeAll(async () => {
    project = await install("packed", tarball);
    await writeFile(
      join(project, "index.html"),
      '<link rel="icon" href="data:,"><script type="module" src="/main.ts"></script>',
    );
  }, 5 * MINUTES);

  runsInNode(() => project);

  test("the types resolve under bundler", async () => {
    expect(await compile(project, "--module", "esnext", "--moduleResolution", "bundler", "--noEmit")).toBe("");
  });

  test.skipIf(lacks(chromiumPath)).each(["dev", "preview"])("a Vite app works under vite %s", async (command) => {
    if (command === "preview") await run(project, tool("vite"), "build");
    const server = spawn(tool("vite"), [command, "--host", "127.0.0.1", "--port", "0"], { cwd: project, env });
    onTestFinished(() => void server.kill());
    const url = await new Promise((resolve, reject) => {
      server.stdout.on("data", (text) => /http:\S+/.exec(text)?.forEach(resolve));
      server.on("exit", (code) => reject(new Error(`vite ended with code ${code}`)));
    });
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const outcome = new Promise((resolve) => {
      page.on(
        "console",
        (message) => message.type() !== "debug" && message.type() !== "info" && resolve(message.text()),
      );
      page.on("pageerror", resolve);
    });
    await page.goto(url);
    expect(await outcome).toBe(RESULT);
  });
});

describe("installed from a git URL", () => {
  let project: string;
  beforeAll(async () => {
    project = await install("cloned", `git+${pathToFileURL(join(folder, "repository"))}`);
  }, 10 * MINUTES);

  runsInNode(() => project);
});
