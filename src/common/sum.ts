/** Neumaier's sum: small terms survive beside large ones that cancel, in whatever order they come. */
export class RunningSum {
  #sum = 0;
  #lost = 0;

  add(term: number): void {
    const sum = this.#sum;
    this.#sum = sum + term;
    this.#lost += Math.abs(sum) >= Math.abs(term) ? sum - this.#sum + term : term - this.#sum + sum;
  }

  get value(): number {
    return Number.isFinite(this.#sum) ? this.#sum + this.#lost : this.#sum;
  }
}

export function compensatedSum(terms: readonly number[]): number {
  const sum = new RunningSum();
  for (const term of terms) sum.add(term);
  return sum.value;
}
