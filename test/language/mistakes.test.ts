import { expect, test } from "vitest";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { errorOf, fleet, solution } from "./samples.js";

test("an error has its file, line, column and source line", () => {
  const error = errorOf(() => parseDeclarations(fleet.replace("cpu.frequency", "cpu.frequncy"), "fleet.mquat"));
  expect(error.message).toBe('fleet.mquat:16:19: unknown property "frequncy" of CPU; did you mean "frequency"?');
  expect(error).toMatchObject({ file: "fleet.mquat", line: 16, column: 19 });
  expect(error.sourceLine).toBe("    requiring cpu.frequncy >= 1000");
});

// What is replaced, by what, and the message. "§" marks the place that the error must name.
test.each([
  ["watts = 5", "watts = 5§,5", "a number cannot hold a comma; write a decimal point"],
  ["size * node", "0§,5 * node", "a number cannot hold a comma"],
  ["component Store", "§Component Store", 'keywords are in lower case; did you mean "component"?'],
  ["resource cpu:", "§RESOURCE cpu:", 'unknown keyword "RESOURCE"; did you mean "resource"?'],
  ["watts = 5", "§Offline", 'did you mean "offline"?'],
  ["box of type", "box §OF type", 'did you mean "of"?'],
  ["contract fast", "§contracts fast", 'did you mean "contract"?'],
  ["requiring db", "§requirng db", 'did you mean "requiring"?'],
  ["  }\n}\ncomponent", "  }\n§component", 'a "}" is missing, and the "{" on line 12 is still open'],
  ["2000 }\n}\nmeta size", "2000 }\nmeta §size", 'a "}" is missing, and the "{" on line 5 is still open'],
  ["70\n}\nminimize sum(energy)", "70§", 'the "{" on line 25 is still open'],
  ["meta size\n", "§} meta size\n", 'there is a "}" too many'],
  ["contract fast {", "contract fast §requires", 'expected "{"'],
  ["providing quality = 80", "§mode low { providing quality = 80 }", "older dialect"],
  ["= 80", "= 80 §/* note", "the comment is never closed"],
  ["[W]", "§[W", 'the unit is not closed with "]"'],
  ["= 2000", "= §2GHz", "without a unit"],
  ["= 2000", "= 2000 §MHz", "without a unit"],
  ["= 2000", "= §2e999", "too large"],
  ["watts = 5", "watts = §−5", 'did you mean "-"?'],
  ["watts = 5", "watts = 5§;", "nothing separates"],
  ["watts = 5", "watts §5", 'expected "=", but found "5"'],
  ["watts = 5", "watts§\u200b = 5", "invisible character U+200B"],
  ["meta size\n", "§# note\n", 'a comment begins with "//"'],
  ["edge:", "edge§-1:", "a name holds only letters"],
  ["edge:", "§4edge:", "cannot begin with a digit"],
  ["minimize sum", "maximize §maximum", 'expected "sum"'],
  ["edge:Node", "edge:§Nod", 'unknown resource type "Nod"; did you mean "Node"?'],
  ["type Store", "type §Stroe", 'unknown component "Stroe"; did you mean "Store"?'],
  ["for Detect", "for §detect", 'did you mean "Detect"?'],
  ["sum(energy)", "sum(§enrgy)", 'did you mean "energy"?'],
  ["size * node", "§sise * node", 'did you mean "size"?'],
  ["size = 480", "§sise = 480", 'unknown meta-parameter "sise"'],
  ["cpu.frequency", "§cpuu.frequency", 'unknown instance or part "cpuu"; did you mean "cpu"?'],
  ["cpu.frequency", "node.§gpu.frequency", 'unknown part "gpu" of "node"'],
  ["cpu.frequency", "§frequency", 'does not provide it; did you mean "cpu.frequency"?'],
  ["db.quality", "db.§box.watts", 'reads only what "db" itself provides'],
  ["db.quality", "db.§constructor", 'unknown property "constructor"'],
  ["property watts [W]", "property watts using property §free", 'unknown property "free"'],
  ["watts = 5", "§frequency = 5", 'unknown property "frequency" of Node'],
  ["watts = 5", "§capacity = 2", 'did you mean "capacity 2"?'],
  ["watts = 5", "§capacity 1.5", "a whole number"],
  ["watts = 5", "§capacity -1", "a whole number"],
  ["watts = 5", "capacity 1 §capacity 2", "duplicate capacity"],
  ["watts = 5", "watts = 5 §watts = 6", 'duplicate value for "watts"; the first is on line 6'],
  ["watts = 5", "resource cpu:CPU {} resource §cpu:CPU {}", 'duplicate resource "cpu"'],
  ["meta size\n", "meta size meta §size\n", "duplicate meta-parameter"],
  ["[J]", "property §energy", "duplicate property"],
  ["meta size\n", "resource type §Node {} meta size\n", "duplicate resource type"],
  ["minimize", "component §Store {} minimize", "duplicate component"],
  ["= 5 }", "= 5 } contract §disk {}", "duplicate contract"],
  ["db of", "db, §db of", "duplicate instance"],
  ["cpu of type CPU }", "cpu of type CPU } requires resource §cpu of type CPU", "duplicate part"],
  ["minimize", "request §camera for Store {} minimize", "duplicate request"],
  ["sum(energy)", "sum(energy) §maximize sum(quality)", "duplicate objective"],
  ["}\nminimize sum(energy)", "}§", "the model has no objective"],
  ["= 80", "= 80 providing §quality = 81", 'duplicate provision of "quality"'],
  ["providing quality = 80", "providing §cpu.frequency = 80", "only properties of its own"],
  ["providing quality = 80", "providing §size = 80", "only properties of its own"],
  ["requiring quality", "§providing quality", "a request provides nothing"],
  ["requiring quality", "requiring §db.quality", "a request reads only"],
  ["= 480", "= 480 §priority 0", "greater than 0"],
  ["camera for Detect {\n  meta size = 480", "§camera for Detect {", 'lacks the meta-parameter "size"'],
  ["Node providing", "Node requires component d of type §Detect providing", "Detect -> Store -> Detect"],
  ["providing quality = 5", "§providing quality = energy providing energy = quality", "quality -> energy -> quality"],
  ["disk { requires resource box of type Node", "§disk {", "has no host"],
  ["box of type Node", "box of type §CPU", "needs a container type"],
  ["box of", "box, §other of", "a contract has one host"],
  ["cpu of type CPU }", "cpu, db of type CPU } requiring §db.quality > 1", '"db" is ambiguous'],
  ["= 5 }\n}", "= §quality }\n} meta quality", '"quality" is ambiguous'],
])("%j -> %j: %s", (before, after, reason) => {
  const marked = fleet.replace(before, after);
  const lines = marked.slice(0, marked.indexOf("§")).split("\n");
  const error = errorOf(() => parseDeclarations(marked.replace("§", "")));
  expect(error.reason).toContain(reason);
  expect([error.line, error.column]).toEqual([lines.length, lines.at(-1).length + 1]);
});

test.each([
  ["", "the model is empty"],
  [" \n// nothing yet\n", "the model is empty"],
  [solution, "this is a solution, but a model is expected"],
  ['{"status": "optimal"}', "this looks like JSON"],
  ["./models/fleet.mquat", "this is the name of a file"],
  [undefined, "expected text or bytes"],
])("%j as a model: %s", (text, reason) => {
  expect(errorOf(() => parseDeclarations(text)).reason).toContain(reason);
});
