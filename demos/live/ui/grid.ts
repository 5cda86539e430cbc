import { type CSSProperties, type KeyboardEvent, type RefObject, useLayoutEffect, useRef, useState } from "react";

/**
 * Sets `--columns` and `--cell` (a width in pixels) for the largest cells with which all of them fit the element.
 * Where they would be narrower than its `--smallest-cell`, they overflow instead.
 */
export function useFittedGrid(cells: number, aspect: number): [RefObject<HTMLDivElement | null>, CSSProperties] {
  const ref = useRef<HTMLDivElement>(null);
  const [box, setBox] = useState({ width: 0, height: 0, smallest: 1 });
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = (): void => {
      const smallest = Number.parseFloat(getComputedStyle(element).getPropertyValue("--smallest-cell")) || 1;
      setBox({ width: element.clientWidth, height: element.clientHeight, smallest });
    };
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const { width, height, smallest } = box;
  const overflows = (columns: number): boolean => (Math.ceil(cells / columns) * width) / columns / aspect > height;
  let columns = 1;
  while (overflows(columns) && width / (columns + 1) >= smallest) columns += 1;
  return [ref, { "--columns": columns, "--cell": `${width / columns}px` } as CSSProperties];
}

/** For `onKeyDown` of a CSS grid: the arrows, Home and End move among its cells, so a large one needs one tab stop. */
export function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const cells = [...event.currentTarget.children];
  const at = cells.findIndex((cell) => cell.contains(document.activeElement));
  const columns = getComputedStyle(event.currentTarget).gridTemplateColumns.split(" ").length;
  const targets: Partial<Record<string, number>> = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    ArrowUp: at - columns,
    ArrowDown: at + columns,
    Home: 0,
    End: cells.length - 1,
  };
  const target = targets[event.key];
  if (target === undefined) return;
  event.preventDefault();
  const cell = cells[target];
  (cell instanceof HTMLButtonElement ? cell : cell?.querySelector("button"))?.focus();
}
