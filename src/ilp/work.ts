/** Work that was done on blocks. */
export class WorkCounters {
  readonly requests = new Set<string>();
  /** By path. */
  readonly resources = new Set<string>();
  evaluations = 0;
  milliseconds = 0;

  add(other: WorkCounters): void {
    for (const name of other.requests) this.requests.add(name);
    for (const path of other.resources) this.resources.add(path);
    this.evaluations += other.evaluations;
    this.milliseconds += other.milliseconds;
  }
}
