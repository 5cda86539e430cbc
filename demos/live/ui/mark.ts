import type { CSSProperties } from "react";
import type { Mark } from "../state/roster.js";

/** The style sheets derive a request's colours, for both themes, from this. */
export function hueOf({ hue }: Mark): CSSProperties {
  return { "--hue": hue } as CSSProperties;
}
