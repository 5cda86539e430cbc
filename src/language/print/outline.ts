/** A line, or a head with the lines that go in braces after it. */
export type Outline = string | { readonly head: string; readonly body: readonly Outline[] };

export function printOutlines(outlines: readonly Outline[], indentation: string): string {
  const lines: string[] = [];
  const print = (outline: Outline, margin: string): void => {
    if (typeof outline === "string") {
      lines.push(`${margin}${outline}\n`);
      return;
    }
    lines.push(`${margin}${outline.head} {\n`);
    for (const inner of outline.body) print(inner, margin + indentation);
    lines.push(`${margin}}\n`);
  };
  for (const outline of outlines) print(outline, "");
  return lines.join("");
}
