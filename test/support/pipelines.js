/**
 * Pipelines of four deployments on packed hosts in three zones. No two hosts are equally fast, so their delays are too
 * many to enumerate. Faster hosts cost more, and most budgets rule the cheapest plan out.
 */
export function pipelines({ hosts, requests, objective = "minimize sum(power)" }) {
  const spread = (index, root) => ((index + 1) * Math.sqrt(root)) % 1;
  const host = (_, index) => {
    const [speed, memory] = [1 + 3 * spread(index, 2), 16 * 2 ** (index % 2)];
    const overhead = Math.round((10 + memory) * (1 + speed / 2));
    return `resource n${index}:Node { label zone = "z${index % 3}" overhead ${overhead} speed = ${speed.toFixed(3)} memory = ${memory} }`;
  };
  const request = (_, index) => {
    const size = 10 + Math.floor(30 * spread(index, 3));
    return `request r${index} for Front { meta size = ${size} requiring delay <= ${Math.round(size * (2 + 2 * spread(index, 5)))} }`;
  };
  const contract = (name, { work, memory, power }, lines = "", below = "0") => `  contract ${name} {
    requires resource node of type Node ${lines}
    consuming node.memory = ${memory}
    providing delay = ${work} * size / node.speed + ${below}
    providing power = ${power} + node.speed
  }`;
  const stages = `requires component prepare of type Prepare
    requires component main, spare of type Infer
    placing main, spare apart by zone
    placing node, prepare together by zone`;
  return `container resource type Node { capacity unlimited property speed property memory }
label zone
meta size
property delay
property power
${Array.from({ length: hosts }, host).join("\n")}
component Prepare {
${contract("lean", { work: 2, memory: 1, power: 2 })}
${contract("cached", { work: 1, memory: 3, power: 3 })}
}
component Infer {
${contract("small", { work: 5, memory: 2, power: 4 })}
${contract("large", { work: 3, memory: 5, power: 6 })}
}
component Front {
${contract("front", { work: 1, memory: 0.5, power: 1 }, stages, "prepare.delay + max(main.delay, spare.delay)")}
}
${Array.from({ length: requests }, request).join("\n")}
${objective}
`;
}
