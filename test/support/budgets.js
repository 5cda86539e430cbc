/**
 * A generated scenario in which each implementation provides `delay = a · size / frequency` plus the greatest of its
 * children's delays (`join` is "max") or their "sum". The factors `a` are spread evenly over 1 to 100.
 */
export function withDelays(text, join) {
  let count = 0;
  const provide = (_, head, tail) => {
    const children = [...head.matchAll(/requires component (\S+)/g)].map(([, name]) => `${name}.delay`);
    const below = join === "max" && children.length > 0 ? [`max(${children.join(", ")})`] : children;
    const factor = (1 + 99 * ((++count * Math.SQRT2) % 1)).toFixed(2);
    const delay = [`${factor} * size / cpu_0.frequency`, ...below].join(" + ");
    return `${head}providing work = ${factor} / cpu_0.frequency\n  providing delay = ${delay}\n  ${tail}`;
  };
  return `property delay\nproperty work\n${text.replace(/(contract \S+ \{[\s\S]*?)(providing quality)/g, provide)}`;
}

/**
 * Gives each request of such a scenario a budget: `share` of its delay in the plan of least energy, but no less than its
 * delay in the plan of least work, so that there is a valid plan. Returns the text, and the share of budgets that bind.
 */
export async function withBudgets(text, share, { parseModel, solve }) {
  async function delaysIn(variant) {
    const { assignments } = await solve(parseModel(variant), { gap: 0.01 });
    return new Map(assignments.filter(({ path }) => path.length === 0).map((one) => [one.request, one.provides.delay]));
  }
  const [frugal, fast] = [await delaysIn(text), await delaysIn(text.replace("sum(energy)", "sum(work)"))];
  const budgetOf = (request) => Math.max(share * frugal.get(request), fast.get(request));
  return {
    text: text.replace(/request (\S+) for \S+ \{/g, (head, name) => `${head}\n requiring delay <= ${budgetOf(name)}`),
    binding: [...frugal].filter(([name, delay]) => budgetOf(name) < delay).length / frugal.size,
  };
}
