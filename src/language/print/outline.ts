/** A line, or a head with the lines that go in braces after it. */
export type Block = string | { readonly head: string; readonly body: readonly Block[] };

export function printBlocks(blocks: readonly Block[], indentation: string): string {
  const lines: string[] = [];
  const print = (block: Block, margin: string): void => {
    if (typeof block === "string") {
      lines.push(`${margin}${block}\n`);
      return;
    }
    lines.push(`${margin}${block.head} {\n`);
    for (const inner of block.body) print(inner, margin + indentation);
    lines.push(`${margin}}\n`);
  };
  for (const block of blocks) print(block, "");
  return lines.join("");
}
