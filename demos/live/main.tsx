import { createRoot } from "react-dom/client";
import { EXAMPLE, Stage } from "./state/stage.js";
import { Page } from "./ui/page.js";

const stage = new Stage();
createRoot(document.getElementById("page") as HTMLElement).render(<Page stage={stage} />);
await stage.pick(EXAMPLE);
