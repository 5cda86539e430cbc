#!/usr/bin/env node
import { CommanderError } from "commander";
import { ModelError } from "../input/errors.js";
import { BAD_INPUT, describeError, NO_VALID_PLAN, tell, watchOutputs } from "./output.js";
import { program } from "./program.js";

watchOutputs();
try {
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    process.exitCode = error instanceof ModelError ? BAD_INPUT : NO_VALID_PLAN;
    await tell(describeError(error));
  }
}
