/** What keeps reading a text, and every recursion over the result, within the stack and 1 GB of memory. */
export const LIMITS = {
  /** The size of one input; a string counts by its length. */
  fileBytes: 32 * 1024 * 1024,
  /** Names, numbers and unary minus signs in one text. */
  tokens: 2_000_000,
  /** Opening brackets and braces in one JSON text. */
  jsonBrackets: 2_000_000,
  /** Levels of resources in resources, of types in types, and of parts in parts; the outermost is level 1. */
  nesting: 100,
  /** Levels of an expression, also once its implementation's provisions are inlined. `a + b + c` has three. */
  expressionDepth: 500,
  /** Operands and operators of an expression once its implementation's provisions are inlined. */
  expressionSize: 10_000,
  /** Characters in the name of a resource or a request, unless it is a plain name. */
  nameLength: 256,
  /** Characters in a label's text. */
  textLength: 4_096,
  /** At all levels. */
  resources: 500_000,
  components: 100_000,
  requests: 100_000,
  /** In a solution. No ILP has slots for more. */
  deployments: 250_000,
  /** Levels of a solution: a chain of components, and then parts. */
  solutionDepth: 200,
  /** Components in a chain where each requires the next. */
  componentDepth: 100,
  /** The host and parts of one contract. */
  contractParts: 1_000,
  /** The hosts and parts of all contracts. */
  modelParts: 1_000_000,
  /** Slots in the tree that one request unfolds into. */
  slots: 20_000,
} as const;
