import { quote } from "../../common/wording.js";
import type { Source } from "../../input/source.js";
import { didYouMean } from "../../input/spelling.js";
import type { Catalogue, ResourceType } from "../declarations.js";
import { findType, tryFindType } from "../resource-types.js";
import type { Name } from "../syntax/tree.js";

/** What every pass of name resolution needs. */
export interface Scope {
  readonly source: Source;
  readonly catalogue: Catalogue;
  /** Throws unless the resources of that type can have the property. */
  readonly useProperty: (type: ResourceType, property: Name) => void;
}

export function typeNamed({ source, catalogue }: Scope, name: Name, within: ResourceType | undefined): ResourceType {
  return (
    tryFindType(catalogue, name.text, within) ?? source.blame(name.offset, () => findType(catalogue, name.text, within))
  );
}

export function lookUp<Value>(source: Source, known: ReadonlyMap<string, Value>, name: Name, kind: string): Value {
  const value = known.get(name.text);
  if (value !== undefined) return value;
  throw source.error(`unknown ${kind} ${quote(name.text)}${didYouMean(name.text, known.keys())}`, name.offset);
}

/** Up to this many, comparing all pairs is quicker than an index. */
const FEW_SIBLINGS = 8;

function areDistinct(siblings: readonly { readonly name: Name }[]): boolean {
  for (let index = 1; index < siblings.length; index++) {
    for (let other = 0; other < index; other++)
      if (siblings[index].name.text === siblings[other].name.text) return false;
  }
  return true;
}

export function requireUnique(source: Source, siblings: readonly { readonly name: Name }[], kind: string): void {
  if (siblings.length <= FEW_SIBLINGS && areDistinct(siblings)) return;
  const offsets = new Map<string, number>();
  for (let index = 0; index < siblings.length; index++) {
    const { text, offset } = siblings[index].name;
    const first = offsets.get(text);
    if (first !== undefined) {
      throw source.error(
        `duplicate ${kind} ${quote(text)}; the first is on line ${source.position(first).line}`,
        offset,
      );
    }
    offsets.set(text, offset);
  }
}

export function atMostOne<Item extends { readonly kind: string; readonly offset: number }>(
  source: Source,
  items: readonly Item[],
): Item | undefined {
  if (items.length < 2) return items.at(0);
  const [first, second] = items;
  const { line } = source.position(first.offset);
  throw source.error(`duplicate ${second.kind}; the first is on line ${line}`, second.offset);
}
