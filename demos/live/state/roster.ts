import type { ModelEvent } from "remapper";
import type { ModelView, RequestView } from "../worker/views.js";

type Arrival = Extract<ModelEvent, { type: "request.add" }>;

/** How a request is told from the others: by its colour and, for those who cannot rely on that, by a letter. */
export interface Mark {
  readonly letter: string;
  /** In degrees, as `oklch` takes it. */
  readonly hue: number;
}

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
/** Red and amber are left out: they mean failed and recomputed. */
const HUES = [255, 155, 345, 48, 300, 205, 122, 278, 182, 322, 230];

/** Gives each request its mark, and makes up new requests. */
export class Roster {
  readonly #seats = new Map<string, number>();
  #requests: readonly RequestView[] = [];
  /** New requests are copies of these, which the model came with. */
  #originals: readonly RequestView[] | undefined;
  #templates: readonly Arrival[] = [];
  #arrivals = 0;

  follow({ requests, components, metas }: ModelView): void {
    const type = "request.add";
    // An edit of the text can take away what an original needs.
    const fits = ({ target, meta }: RequestView): boolean =>
      components.includes(target) && Object.keys(meta).sort().join() === metas.toSorted().join();
    this.#originals ??= requests;
    this.#requests = requests;
    const models = this.#originals.every(fits) ? this.#originals : requests;
    const meta = Object.fromEntries(metas.map((name) => [name, 1]));
    this.#templates =
      models.length > 0
        ? models.map(({ name, target, meta, labels, requiring }) => ({ type, name, target, meta, labels, requiring }))
        : components.map((target) => ({ type, name: "request", target, meta }));
    for (const { name } of requests) this.markOf(name);
  }

  /** False for a model without components. */
  get canAdd(): boolean {
    return this.#templates.length > 0;
  }

  /** A name keeps its mark, also while it is away. */
  markOf(request: string): Mark {
    const seat = this.#seats.get(request) ?? this.#seats.size;
    this.#seats.set(request, seat);
    const round = Math.floor(seat / LETTERS.length);
    return { letter: `${LETTERS[seat % LETTERS.length]}${round || ""}`, hue: HUES[seat % HUES.length] };
  }

  /** A copy of the template with that number, by default the next in turn, under a name that is free. */
  arrival(number = this.#arrivals++): Arrival {
    const template = this.#templates[number % this.#templates.length];
    const taken = new Set(this.#requests.map(({ name }) => name));
    const stem = template.name.replace(/\d+$/, "");
    let suffix = 2;
    while (taken.has(`${stem}${suffix}`)) suffix += 1;
    return { ...template, name: `${stem}${suffix}` };
  }
}
