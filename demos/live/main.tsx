import { createRoot } from "react-dom/client";
import { Stage } from "./state/stage.js";
import { Page } from "./ui/page.js";

const stage = new Stage();
createRoot(document.getElementById("page") as HTMLElement).render(<Page stage={stage} />);
addEventListener("hashchange", () => stage.follow(location.hash));
await stage.follow(location.hash);
