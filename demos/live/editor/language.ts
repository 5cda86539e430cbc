import { HighlightStyle, LanguageSupport, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const KEYWORDS = new Set(
  `apart by capacity component consuming container contract cordoned for implementation in label maximize maximum meta
  minimize of offline overhead pinned placing priority property providing request requires requiring resource resources
  sum together type unlimited using with`.split(/\s+/),
);
const DEFINING = new Set(["component", "contract", "implementation", "request", "resource"]);

interface State {
  inComment: boolean;
  /** The word before this one. */
  previous: string;
}

/** It only colours. The library's own parser finds the mistakes. */
const language = StreamLanguage.define<State>({
  name: "mquat",
  languageData: { commentTokens: { line: "//", block: { open: "/*", close: "*/" } } },
  startState: () => ({ inComment: false, previous: "" }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    if (state.inComment || stream.match("/*")) {
      state.inComment = !stream.match(/^.*?\*\//);
      if (state.inComment) stream.skipToEnd();
      return "comment";
    }
    if (stream.match(/^\/\/.*/)) return "comment";
    const { previous } = state;
    state.previous = "";
    if (stream.match(/^"(?:[^"\\]|\\.)*"?|^\[[^\]]*\]/)) return "string";
    if (stream.match(/^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i)) return "number";
    if (!stream.match(/^[\p{L}_][\p{L}\p{M}\p{N}_]*/u)) {
      state.previous = stream.next() ?? "";
      return null;
    }
    const word = stream.current();
    state.previous = word;
    // No word is reserved: after a dot or before a comparator, it is a name.
    if (KEYWORDS.has(word) && previous !== "." && !stream.match(/^\s*[.=<>!]/, false)) return "keyword";
    if (["type", "for", ":"].includes(previous)) return "typeName";
    return DEFINING.has(previous) ? "variableName.definition" : null;
  },
});

/** The colours are in the style sheet, for both themes. */
const style = HighlightStyle.define([
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.keyword, class: "token-keyword" },
  { tag: tags.number, class: "token-number" },
  { tag: tags.string, class: "token-string" },
  { tag: tags.typeName, class: "token-type" },
  { tag: tags.definition(tags.variableName), class: "token-definition" },
]);

export const mquat = new LanguageSupport(language, syntaxHighlighting(style));
