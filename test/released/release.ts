import { fileURLToPath } from "node:url";

/** The folder with what the release wrote, and the programs that were written against it. */
export const release = fileURLToPath(new URL("../fixtures/released/0.1.0", import.meta.url));
