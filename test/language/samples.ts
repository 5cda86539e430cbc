import { readdirSync } from "node:fs";
import { ModelError } from "../../src/input/errors.js";
import { readFixture } from "../support/environment.js";

export const cases = readdirSync(new URL("../fixtures/cases", import.meta.url))
  .filter((name) => name.endsWith(".mquat"))
  .map((name) => ({ name, text: readFixture(`cases/${name}`) }));

export const fleet = `container resource type Node {
  resource type CPU { property frequency [MHz] }
  property watts [W]
}
resource edge:Node {
  watts = 5
  resource cpu:CPU { frequency = 2000 }
}
meta size
property quality [%]
property energy [J]
component Detect {
  contract fast {
    requires component db of type Store
    requires resource node of type Node with { cpu of type CPU }
    requiring cpu.frequency >= 1000
    requiring db.quality >= 3
    providing quality = 80
    providing energy = size * node.watts
  }
}
component Store {
  contract disk { requires resource box of type Node providing quality = 5 }
}
request camera for Detect {
  meta size = 480
  requiring quality >= 70
}
minimize sum(energy)
`;

export const solution = `solution {
 camera -> fast {
  node -> rack.edge {
   gpu -> g0 {
    memory -> m0
   }
   cpu -> c0
  }
  db -> disk {
   box -> büro
  }
 }
}
`;

export function errorOf(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
  throw new Error("the input was accepted");
}

/** A copy that holds no positions. */
export function placeless(value) {
  if (value instanceof Map) return new Map([...value].map(([key, inner]) => [key, placeless(inner)]));
  if (Array.isArray(value)) return value.map(placeless);
  if (typeof value !== "object") return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, inner]) => (key === "at" ? [] : [[key, placeless(inner)]])),
  );
}
