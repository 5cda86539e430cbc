// Inputs that are past one limit each, in the shapes that take longest to refuse. The benchmarks use them too.

import { generateScenario } from "../../dist/index.js";
import { times } from "./times.js";

const HEAD = `container resource type N { property f  resource type P { property g } }
meta size  property energy  property q  minimize sum(energy)
`;
const HOST = "requires resource n of type N";

const hosts = (count) => times(count, (i) => `resource h${i}:N { f = ${i + 1} }`);
const bareHosts = (count) => times(count, (i) => `resource h${i}:N {}`);
const requests = (count) => times(count, (i) => `request C0 { meta size = ${i + 1} }`);
const component = (name, count, body) =>
  `component ${name} { ${times(count, (i) => `contract c${i} { ${HOST} ${body(i)} }`)} }`;
const single = (body) => component("C0", 1, () => body);
const model = (...parts) => HEAD + parts.join("\n");

/** Each component requires the next twice. */
const doubling = (depth) =>
  times(depth, (i) => component(`C${i}`, 1, () => (i + 1 < depth ? `requires component a, b of type C${i + 1}` : "")));

const ladder = (count, comparator = ">=") => [
  component("C0", count, (i) => `requires component a of type C1  requiring a.q ${comparator} ${i}`),
  component("C1", count, (i) => `providing q = ${i}`),
];

const above = (i) => `requiring n.f >= size - ${i}`;

/** Each of the roots has a request, and requires the component that requires all leaves. */
const fan = (roots, leaves) => [
  times(roots, (i) => `${component(`R${i}`, 1, () => "requires component w of type Wide")} request R${i} {}`),
  component("Wide", 1, () => times(leaves, (i) => `requires component l${i} of type L${i}`)),
  times(leaves, (i) => `component L${i} {}`),
];

function tiedParts(count, onOffer) {
  const names = Array.from({ length: count }, (_, i) => `p${i}`);
  const sum = names.map((name) => `${name}.g`).join(" + ");
  return [
    `resource h:N { ${times(onOffer, (i) => `resource r${i}:P { g = ${i + 1} }`)} }`,
    single(`with { ${names.join()} of type P }  requiring p0.g > ${sum}`),
  ];
}

const UNSPLIT = "providing energy = size / n.f";
const sizes = (implementations, count) =>
  model(
    component("C0", implementations, () => UNSPLIT),
    requests(count),
  );
const fleet = (hostCount, body, requestCount) => model(hosts(hostCount), single(body), requests(requestCount));
const deployments = (count) => `solution { ${times(count, (i) => `r${i} -> c { n -> h }`)} }`;

/** Hosts that differ, each with `onOffer` parts, and requests of distinct sizes that each consume `count` of those. */
function packed(hostCount, requestCount, count = 0, onOffer = 0) {
  const parts = times(onOffer, (k) => `resource p${k}:P { g = 1 }`);
  const names = Array.from({ length: count }, (_, k) => `p${k}`);
  const consumed = names.map((name) => `consuming ${name}.g = size`).join(" ");
  return model(
    times(hostCount, (i) => `resource h${i}:N { f = ${i + 1} ${parts} }`),
    single(`${count > 0 ? `with { ${names} of type P } ${consumed}` : "consuming n.f = size"}  providing energy = n.f`),
    requests(requestCount),
  );
}

const PAPER = "solve --formulation paper";

/** `limit` is in the refusal, and `command` gets the text as its last file. It runs beside a small model, fleet.mquat. */
export const OVERSIZED = [
  ["A file of 40 MiB", "32 MiB", () => " ".repeat(40 * 2 ** 20)],
  ["500,000 hosts with a value", "2000000 names and numbers", () => model(hosts(500_000))],
  ["990,000 hosts", "resources than the limit of 500000", () => model(bareHosts(990_000))],
  ["499,000 hosts with a value", "200,000 hosts", () => model(hosts(499_000))],
  ["400,000 requests", "requests than the limit of 100000", () => model(single(""), requests(400_000))],
  ["30 components that each require the next twice", "20000 slots", () => model(doubling(30), requests(1))],
  ["90,000 requests of 3 slots", "250,000 slots", () => model(doubling(2), requests(90_000))],
  ["1,001 requests for 1,000 implementations", "1,000,000 choices", () => sizes(1000, 1001)],
  ["1,000 sizes for 900 implementations", "200,000 pools", () => sizes(900, 1000)],
  ["5,000 demands on 5,000 implementations", "demands to test", () => model(...ladder(5000), requests(50))],
  ["3,000 clauses for 20,000 sizes", "operands that vary", () => fleet(1, times(3000, above), 20_000)],
  ["20,000 components with one wide tree", "250,000 slots", () => model(...fan(20_000, 15_000))],
  ["2,000 demands that overlap", "columns for requests", () => model(...ladder(2000, "!="), requests(1))],
  ["5,000 sizes on 20,000 hosts", "10,000,000 columns", () => fleet(20_000, UNSPLIT, 5000)],
  ["5,000 conditions on 20,000 hosts", "10,000,000 columns", () => fleet(20_000, "requiring n.f >= size", 5000)],
  ["30,000 conditions on 20,000 hosts", "contract evaluations", () => fleet(20_000, "requiring n.f = size", 30_000)],
  ["12 parts in one clause", "steps to bind", () => model(...tiedParts(12, 24), requests(1))],
  ["2 of 50,000 parts in one clause", "steps to bind", () => model(...tiedParts(2, 50_000), requests(1))],
  ["8 of 32 parts consumed", "ways to bind its parts", () => packed(1, 1, 8, 32)],
  ["4 of 16 parts consumed in 1,000 sizes", "ways to run on one kind of host", () => packed(1, 1000, 4, 16)],
  ["5,000 sizes packed on 5,000 kinds of host", "pools times kinds of host", () => packed(5000, 5000)],
  ["2 of 16 parts in 100 sizes on 1,000 kinds of host", "10,000,000 columns", () => packed(1000, 100, 2, 16)],
  ["The paper's ILP of huge-complex-sw", "assignments to try", () => generateScenario("huge-complex-sw"), PAPER],
  ["The same of 1,000 requests on 3,000 hosts", "columns to write out", () => fleet(3000, "", 1000), PAPER],
  ["The same of 300 demands", "coefficients", () => model(hosts(100), ...ladder(300), requests(20)), PAPER],
  ["An export of 3,000,000 columns", "columns to write out", () => fleet(3000, UNSPLIT, 1000), "export"],
  ["The same of packed hosts", "columns to write out", () => packed(3000, 1000).replace("= n.f", "= 1"), "export"],
  ["A solution of 400,000 deployments", "limit of 250000", () => deployments(400_000), "check fleet.mquat"],
  ["JSON of 10,000,000 objects", "arrays and objects", () => `{"a": [${"{},".repeat(1e7)}0]}`, "check fleet.mquat"],
].map(([name, limit, text, command = "solve"]) => ({ name, limit, text, command }));
