import { reaction } from "mobx";
import { type RefObject, useEffect, useLayoutEffect, useRef } from "react";
import type { Session } from "../state/session.js";

const GLIDE = { duration: 750, easing: "cubic-bezier(0.5, 0, 0.15, 1)" };

/**
 * Makes each `data-deployment` element inside `container` glide from where the previous plan had it.
 * The caller is an observer, which this makes render again with each plan.
 */
export function useGlide(session: Session, container: RefObject<HTMLElement | null>): void {
  const { plan } = session;
  const before = useRef(new Map<string, DOMRect>());

  // MobX reacts before React draws, so this still sees the old places, or where a glide has got to.
  useEffect(
    () =>
      reaction(
        () => session.plan,
        () => {
          before.current = new Map(measure(container.current).map(({ name, box }) => [name, box]));
        },
      ),
    [session, container],
  );

  useLayoutEffect(() => {
    if (!plan || before.current.size === 0 || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    for (const glide of container.current?.getAnimations({ subtree: true }) ?? []) glide.cancel();
    for (const { name, element, box } of measure(container.current)) {
      const from = before.current.get(name);
      if (!from) element.animate({ scale: [0, 1], opacity: [0, 1] }, GLIDE);
      else if (Math.hypot(from.x - box.x, from.y - box.y) >= 1) {
        element.animate({ translate: [`${from.x - box.x}px ${from.y - box.y}px`, "0 0"], zIndex: [2, 2] }, GLIDE);
      }
    }
  }, [plan, container]);
}

function measure(container: HTMLElement | null): { name: string; element: HTMLElement; box: DOMRect }[] {
  return Array.from(container?.querySelectorAll<HTMLElement>("[data-deployment]") ?? [], (element) => ({
    name: element.dataset.deployment ?? "",
    element,
    box: element.getBoundingClientRect(),
  }));
}
