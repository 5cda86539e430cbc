// What `#highs` stands for where webpack builds for a browser.
// @ts-expect-error: this is webpack's way to name a loader for a module.
export { default } from "./skip-node-modules.js!highs";
