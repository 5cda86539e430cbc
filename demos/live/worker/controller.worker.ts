// Reading a large model and building its ILP take seconds, so the model lives here and the page gets views of it.
import { expose } from "comlink";
import { Controller } from "./controller.js";
import { Sibling } from "./sibling.js";

Object.assign(self, { Worker: Sibling });

// Reports share the port of Comlink's replies, so a reply comes after the reports that its call has caused.
expose(new Controller((report) => self.postMessage({ report })));
