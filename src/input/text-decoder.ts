export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

interface Decoder {
  decode(bytes: Uint8Array): string;
}

/**
 * A `TextDecoder` or, where there is none, as under jsdom, a slow stand-in. For bytes that are not valid it throws if
 * `fatal`, and otherwise gives a text that holds U+FFFD.
 */
export function decoderFor(encoding: Encoding, { fatal }: { readonly fatal: boolean }): Decoder {
  if (typeof TextDecoder !== "undefined") return new TextDecoder(encoding, { fatal });
  return {
    decode(bytes) {
      try {
        return encoding === "utf-8" ? fromUtf8(bytes) : fromUtf16(bytes, encoding === "utf-16le");
      } catch (error) {
        if (fatal) throw error;
        return "\ufffd";
      }
    },
  };
}

/** The escapes of a URL are UTF-8. */
function fromUtf8(bytes: Uint8Array): string {
  return decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, "0")}`).join(""));
}

function fromUtf16({ buffer, byteOffset, length }: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(buffer, byteOffset, length);
  let text = "";
  // An odd byte at the end throws here.
  for (let offset = 0; offset < length; offset += 2)
    text += String.fromCharCode(view.getUint16(offset, isLittleEndian));
  if (/\p{Surrogate}/u.test(text)) throw new RangeError("half of a surrogate pair is missing");
  return text;
}
