import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { ModelError } from "../../src/input/errors.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { generateScenario } from "../../src/scenario/generate.js";
import { JavaRandom } from "../../src/scenario/java-random.js";
import { scenarioNames } from "../../src/scenario/parameters.js";

/** SHA-256 of the files that the contest's own generator writes. */
const hashes = {
  trivial: "167b43b85e70afa718e9f1977167cd261355979e8e4a1740c734a802c5ab6552",
  small: "ad1b509aa5be6ffcba934bc894688fbcd23b7dad9dc592c369cbdf22766629f5",
  "small-many-hw": "3750a060cef4b12ccfd160f3f041b6db2115156c37e1ad360ad80ff9229c63f1",
  "small-complex-sw": "f0bbb8a05c89dfbb9ad22c1915b1b186f366c2005d5064787fa1a1c08b9b583e",
  medium: "734908bbdaf3923e4c7e7ab1c35791e7993c9801ac86f8eee02ba6af925ab288",
  "medium-many-hw": "5241dde96268b03e23a4979e9d65a0b3713c5210cbff0cbaa92b2a383fba2519",
  "medium-complex-sw": "be5278777bb35ba42df81d0e21394c0a78a410f156531e7a5d24d9dd3e4ece22",
  large: "6ca7bfe7ebdf2d02baedc26d96b7f226927a180a74458cb8a9d435beb3df26eb",
  "large-many-hw": "ae589cdacbb5ebd0206565a7322a8486bb886b0db9c8030823b9e502f909505e",
  "large-complex-sw": "9349b9941fbacea5b900a22d721108731caeb404bed0c7f16ecc0dd32100e56c",
  huge: "5e2aa0bec0e6fbff5fd5ed32b7e38913b613fea8ffade741a5038f37bc994290",
  "huge-many-hw": "be65edb113615cec80383db4254554d7a9abba231b6b847796d34a2fbe97e9f4",
  "huge-complex-sw": "4bb77692a04a089872b1ee56ac78d6a970d1c644110b55174dd8398c3b31d68c",
  "paper-example": "24202cd690abdd1625b08854036c7d3e09a284c55323c835a0f68c68c013529c",
};

test.each(Object.entries(hashes))("%s equals the contest's file", (name, hash) => {
  expect(createHash("sha256").update(generateScenario(name)).digest("hex")).toBe(hash);
});

test("the names are listed by number", () => {
  expect(scenarioNames).toEqual(Object.keys(hashes));
});

test.each(["4", "4_medium", { variants: 10, requests: 15, seed: undefined }])("%j is medium", (scenario) => {
  expect(generateScenario(scenario)).toBe(generateScenario("medium"));
});

test("parameters shape the model", () => {
  const parameters = { variants: 3, requests: 3, depth: 2, resources: 2, roots: 2, shared: 1, own: 1, seed: -5 };
  const { catalogue, requests, resources } = parseDeclarations(generateScenario(parameters));
  expect(catalogue.components.size).toBe(10);
  expect([...requests.values()].map(({ target }) => target.name)).toEqual([
    "component_0",
    "component_1",
    "component_0",
  ]);
  expect(resources.size).toBe(18);
  expect(generateScenario({ ...parameters, seed: 5 })).not.toBe(generateScenario(parameters));
});

test("a scenario without requests is still a model", () => {
  expect(parseDeclarations(generateScenario({ requests: 0 })).requests.size).toBe(0);
});

test("the random numbers are Java's", () => {
  expect(new JavaRandom(0).nextDouble()).toBe(0.730967787376657);
  const random = new JavaRandom(42);
  expect(Array.from({ length: 5 }, () => random.nextInt(10))).toEqual([0, 3, 8, 4, 0]);
});

test.each([
  ["medum", 'unknown scenario "medum"; did you mean "medium"?'],
  ["13", "the scenarios are trivial, small,"],
  ["5_medium", 'unknown scenario "5_medium"'],
  ["constructor", 'unknown scenario "constructor"'],
  [null, "a scenario is a name"],
  [[], "a scenario is a name"],
  [{ varients: 3 }, 'did you mean "variants"?'],
  [JSON.parse('{"__proto__": 1}'), 'unknown key "__proto__"'],
  [{ depth: 0 }, '"depth" must be a whole number from 1 to 50, not 0'],
  [{ requests: 1.5 }, '"requests" must be a whole number'],
  [{ seed: "1" }, '"seed" must be a whole number'],
  [{ resources: 0.5 }, '"resources" must be a number, 1 or more, not 0.5'],
  [{ resources: Number.NaN }, "not NaN"],
  [{ depth: 40 }, "more than 50000 implementations"],
  [{ resources: 1e300 }, "more than 50000 hosts"],
])("%j is refused", (scenario, message) => {
  expect(() => generateScenario(scenario)).toThrow(ModelError);
  expect(() => generateScenario(scenario)).toThrow(message);
});
