import {
  type CSSProperties,
  type KeyboardEvent,
  type RefObject,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "react";

/**
 * Sets `--columns` and `--cell` (a width in pixels) for the largest cells with which all of them fit the element.
 * Where they would be narrower than its `--smallest-cell`, they overflow instead.
 * `groups` has the number of cells in each group, and `heading` is the height above each, in rem.
 */
export function useFittedGrid(
  groups: readonly number[],
  aspect: number,
  heading = 0,
): [RefObject<HTMLDivElement | null>, CSSProperties] {
  const ref = useRef<HTMLDivElement>(null);
  const [box, setBox] = useState({ width: 0, height: 0, smallest: 1, rem: 0 });
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = (): void => {
      const smallest = Number.parseFloat(getComputedStyle(element).getPropertyValue("--smallest-cell")) || 1;
      const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
      setBox({ width: element.clientWidth, height: element.clientHeight, smallest, rem });
    };
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const { width, height, smallest, rem } = box;
  const overflows = (columns: number): boolean =>
    bandsOf(groups, columns).reduce((sum, rows) => sum + heading * rem + (rows * width) / columns / aspect, 0) > height;
  let columns = 1;
  while (overflows(columns) && width / (columns + 1) >= smallest) columns += 1;
  return [ref, { "--columns": columns, "--cell": `${width / columns}px` } as CSSProperties];
}

/** The rows of cells in each band of the grid. A band holds one group, or small ones side by side. */
function bandsOf(groups: readonly number[], columns: number): number[] {
  const bands: number[] = [];
  let free = 0;
  for (const cells of groups) {
    if (cells > free) {
      bands.push(Math.ceil(cells / columns));
      free = columns;
    }
    free -= cells;
  }
  return bands;
}

/** So many cells are drawn in a frame or two. */
const BATCH = 250;

/** Rises to `total` a batch at a time. Drawing thousands of cells at once would keep the page from answering. */
export function useGrowingCount(total: number): number {
  const [count, setCount] = useState(BATCH);
  useEffect(() => {
    if (count >= total) return;
    const timer = setTimeout(() => setCount(count + BATCH));
    return () => clearTimeout(timer);
  }, [count, total]);
  return count;
}

/** For `onKeyDown`: the arrows, Home and End move among the cells, so a large grid needs only one tab stop. */
export function moveFocus(event: KeyboardEvent<HTMLElement>, selector: string): void {
  const cells = [...event.currentTarget.querySelectorAll<HTMLElement>(selector)];
  const at = cells.indexOf(event.target as HTMLElement);
  const targets: Partial<Record<string, () => HTMLElement | undefined>> = {
    ArrowLeft: () => cells[at - 1],
    ArrowRight: () => cells[at + 1],
    ArrowUp: () => nearest(cells, cells[at], -1),
    ArrowDown: () => nearest(cells, cells[at], 1),
    Home: () => cells[0],
    End: () => cells.at(-1),
  };
  const target = targets[event.key];
  if (!target || at < 0) return;
  event.preventDefault();
  target()?.focus();
}

/** Above the cell for -1, below it for 1. By their places on the screen, since groups have rows of any length. */
function nearest(cells: readonly HTMLElement[], from: HTMLElement, direction: 1 | -1): HTMLElement | undefined {
  const origin = from.getBoundingClientRect();
  let [best, least] = [undefined as HTMLElement | undefined, Infinity];
  for (const cell of cells) {
    const { x, y } = cell.getBoundingClientRect();
    const distance = Math.hypot(x - origin.x, y - origin.y);
    if ((y - origin.y) * direction > 1 && distance < least) [best, least] = [cell, distance];
  }
  return best;
}
