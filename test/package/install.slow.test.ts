import { execFile, spawn } from "node:child_process";
import { cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { publint } from "publint";
import { transformWithOxc } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchBrowser } from "../demos/browser.js";
import { userEnvironment } from "../demos/site.js";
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

/** Options under which even the sample goes to HiGHS, whose WebAssembly is what a bundle can lose. */
const NEEDS_HIGHS = '{ formulation: "paper" }';

/** The same for Node and for a page. It uses the application's own MobX and RxJS. */
const APPLICATION = `
  import { autorun } from "mobx";
  import { createEngine, type Plan, parseModel } from "remapper";
  import { firstValueFrom, map, Observable, take, toArray } from "rxjs";

  const model = parseModel(${JSON.stringify(SAMPLE)});
  const engine = createEngine(model, ${NEEDS_HIGHS});
  const seen: boolean[] = [];
  autorun(() => seen.push(model.resource("a").available));
  const objectives = firstValueFrom(engine.plans$.pipe(map((plan: Plan) => plan.objective), take(2), toArray()));
  await engine.settled();
  model.resource("a").available = false;
  const result = { objectives: await objectives, seen, isObservable: engine.plans$ instanceof Observable };
  await engine.dispose();
  console.log(JSON.stringify(result));`;

const REQUIRING = `
  const { createEngine, parseModel } = require("remapper");
  const engine = createEngine(parseModel(${JSON.stringify(SAMPLE)}));
  engine.settled().then(({ objective }) => console.log(String(objective), engine.plans$ instanceof require("rxjs").Observable ? "ours" : "foreign"));`;

const UNDER_JEST = `
  import { readFileSync } from "node:fs";
  import { createEngine, loadSnapshot, parseModel, saveSnapshot } from "remapper";

  test("solves", async () => {
    expect([typeof Worker, typeof TextDecoder]).toEqual(["undefined", "undefined"]);
    const engine = createEngine(parseModel(readFileSync("sample.mquat")), ${NEEDS_HIGHS});
    expect((await engine.settled()).objective).toBe(33);
    expect(loadSnapshot(saveSnapshot(engine)).plan.objective).toBe(33);
    await engine.dispose();
  });`;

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

async function install(name, source, ...tools) {
  const project = join(folder, name);
  await mkdir(project);
  await writeFile(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await writeFile(join(project, "sample.mquat"), SAMPLE);
  await writeFile(join(project, "main.ts"), APPLICATION);
  await writeFile(join(project, "main.js"), (await transformWithOxc(APPLICATION, "main.ts")).code);
  await writeFile(join(project, "required.cjs"), REQUIRING);
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source, ...tools);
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

  test.runIf(process.features.require_module)("CommonJS can require it", async () => {
    expect(await run(projectOf(), process.execPath, "required.cjs")).toBe("33 ours\n");
    const version = await run(projectOf(), process.execPath, "-p", 'require("remapper/package.json").version');
    expect(version).toBe(`${manifest.version}\n`);
  });

  test.each([
    ["esm", "main.js", "esbuild/bundle.mjs", `${RESULT}\n`],
    ["cjs", "required.cjs", "esbuild/bundle.cjs", "33 ours\n"],
  ])("a bundle for Node as %s names its remedy, and works with it", async (format, entry, bundle, output) => {
    async function runBundled(...flags) {
      await run(
        projectOf(),
        tool("esbuild"),
        entry,
        "--bundle",
        "--platform=node",
        `--format=${format}`,
        `--outfile=${bundle}`,
        ...flags,
      );
      return run(projectOf(), process.execPath, bundle);
    }
    await expect(runBundled()).rejects.toThrow('"--external:remapper"');
    expect(await runBundled("--external:remapper", "--external:mobx", "--external:rxjs")).toBe(output);
  });
}

/** What a page logs first, and how many workers it has started by then. */
async function visit(url) {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  let workers = 0;
  page.on("worker", () => workers++);
  const logged = new Promise((resolve) => {
    page.on("console", (message) => !["debug", "info"].includes(message.type()) && resolve(message.text()));
    page.on("pageerror", resolve);
  });
  await page.goto(url);
  return { logged: await logged, workers };
}

/** Runs Vite's server until the test ends, and gives its address. */
function serve(project, ...args) {
  const server = spawn(tool("vite"), [...args, "--host", "127.0.0.1", "--port", "0"], { cwd: project, env });
  onTestFinished(() => void server.kill());
  return new Promise((resolve, reject) => {
    server.stdout.on("data", (text) => /http:\S+/.exec(text)?.forEach(resolve));
    server.on("exit", (code) => reject(new Error(`vite ended with code ${code}`)));
  });
}

const pageWith = (script) => `<link rel="icon" href="data:,"><script ${script}></script>`;

test("publint has nothing to say of the tarball", async () => {
  const { messages } = await publint({
    pack: { tarball: new Uint8Array(await readFile(tarball)).buffer },
    level: "warning",
  });
  expect(messages).toEqual([]);
});

// That CommonJS gets an ES module is meant: Node can require one.
test("its types are right under every module resolution", async () => {
  const report = await run(folder, tool("attw"), tarball, "--ignore-rules", "cjs-resolves-to-esm");
  expect(report).toContain("No problems found");
});

describe("installed from the tarball", () => {
  let project: string;
  beforeAll(async () => {
    project = await install("packed", tarball, "webpack@5", "webpack-cli@7", "jest@30", "jest-environment-jsdom@30");
    await writeFile(join(project, "index.html"), pageWith('type="module" src="/main.ts"'));
  }, 5 * MINUTES);

  runsInNode(() => project);

  test("the types resolve under bundler", async () => {
    expect(await compile(project, "--module", "esnext", "--moduleResolution", "bundler", "--noEmit")).toBe("");
  });

  test.skipIf(lacks(chromiumPath)).each(["dev", "preview"])("a Vite app works under vite %s", async (command) => {
    if (command === "preview") await run(project, tool("vite"), "build");
    expect(await visit(await serve(project, command))).toEqual({ logged: RESULT, workers: 1 });
  });

  const webpack = (...flags) =>
    run(project, "node_modules/.bin/webpack", "./main.js", "--mode", "production", ...flags);

  test.skipIf(lacks(chromiumPath))("a webpack app works without configuration", async () => {
    await webpack("--output-path", "site");
    await writeFile(join(project, "site", "index.html"), pageWith('src="main.js"'));
    expect(await visit(await serve(project, "preview", "--outDir", "site"))).toEqual({ logged: RESULT, workers: 1 });
  });

  test("so does a bundle that webpack makes for Node", async () => {
    await webpack("--target", "node", "--output-path", "server");
    await writeFile(join(project, "server", "package.json"), "{}");
    expect(await run(project, process.execPath, "server/main.js")).toBe(`${RESULT}\n`);
  });

  test("under jest with jsdom, it solves on the calling thread", async () => {
    await writeFile(join(project, "engine.test.js"), UNDER_JEST);
    const jest = ["--experimental-vm-modules", "node_modules/jest/bin/jest.js", "--env", "jsdom", "--json"];
    expect(JSON.parse(await run(project, process.execPath, ...jest)).numPassedTests).toBe(1);
  });
});

describe("installed from a git URL", () => {
  let project: string;
  beforeAll(async () => {
    project = await install("cloned", `git+${pathToFileURL(join(folder, "repository"))}`);
  }, 10 * MINUTES);

  runsInNode(() => project);
});
