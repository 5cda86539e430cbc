/** What the fragment of the page's address names: a model of the gallery, or one that it holds as text. */
export type Link = { readonly example: string } | { readonly text: string };

/** In characters. A short fragment can unpack to gigabytes. */
const LONGEST_TEXT = 16 * 2 ** 20;

/** `#example=cluster`, or `#model=` and the text, deflated and in base64url. A browser sends a fragment to no server. */
export async function fragmentOf(link: Link): Promise<string> {
  if ("example" in link) return `#${new URLSearchParams(link)}`;
  const deflated = new Blob([link.text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#model=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined for a fragment that names no model. Throws for a damaged one. */
export async function linkIn(fragment: string): Promise<Link | undefined> {
  const fields = new URLSearchParams(fragment.slice(1));
  const [example, model] = [fields.get("example"), fields.get("model")];
  if (model === null) return example === null ? undefined : { example };
  try {
    const bytes = Uint8Array.from(atob(model.replaceAll("-", "+").replaceAll("_", "/")), (one) => one.charCodeAt(0));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const reader = inflated.pipeThrough(new TextDecoderStream()).getReader();
    let text = "";
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      text += next.value;
      if (text.length > LONGEST_TEXT) throw new RangeError("the text is too long");
    }
    return { text };
  } catch (cause) {
    throw new Error("it is cut short, damaged or too large", { cause });
  }
}

/** Puts it in the address bar. Only leaving an edited model adds to the history, so that Back returns to the edits. */
export async function showLink(link: Link | undefined): Promise<void> {
  const address = link ? await fragmentOf(link) : location.pathname + location.search;
  if (location.hash.startsWith("#model=") && !address.startsWith("#model=")) history.pushState(null, "", address);
  else history.replaceState(null, "", address);
}
