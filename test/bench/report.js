import { readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";

/** Three significant digits, but every digit before the point. */
export const figure = (value) =>
  value.toLocaleString("en", Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

export const time = (ms) => (ms < 1000 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`);
export const times = (ratio) => `${figure(ratio)}×`;
export const percent = (fraction) => `${figure(100 * fraction)}%`;
export const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;
export const gapText = (gap) => (gap === null ? "none proven" : gap === 0 ? "0" : percent(gap));

/** Why a measurement has no samples. */
export const excuse = ({ error, limit }) => (error ? "failed" : `> ${limit} s`);

/** Markdown. The rows' keys are the headings. */
export function table(rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const line = (cells) => `| ${cells.join(" | ")} |`;
  return [
    line(headings),
    line(headings.map(() => "---")),
    ...rows.map((row) => line(headings.map((heading) => row[heading] ?? ""))),
  ].join("\n");
}

/** The cells that set an earlier build's time beside this one's; none without such a build. */
export function beside(earlier, ms, earlierMs, suffix = "") {
  if (!earlier) return {};
  const cells = Number.isFinite(earlierMs) ? [time(earlierMs), times(earlierMs / ms)] : ["no answer", ""];
  return { [`${earlier.name}${suffix}`]: cells[0], [`Faster by${suffix}`]: cells[1] };
}

export function setting() {
  const versionOf = (folder) =>
    JSON.parse(readFileSync(new URL(`../../${folder}/package.json`, import.meta.url))).version;
  const libraries = ["highs", "mobx", "rxjs"].map((name) => `${name} ${versionOf(`node_modules/${name}`)}`);
  const hardware = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${figure(totalmem() / 2 ** 30)} GiB`;
  return `${hardware}, ${type()} ${process.arch}. Node ${process.versions.node}, ${libraries.join(", ")}.
Remapper ${versionOf(".")} as built in dist, with NODE_ENV=production, which turns off MobX's development checks.`;
}
