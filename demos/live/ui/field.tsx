import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useReducer, useRef } from "react";

/** In characters. A field is as wide as its value, since a number that is cut off reads as another number. */
const WIDEST = 24;

interface FieldProps extends Pick<ComponentProps<"input">, "type" | "step" | "min" | "placeholder"> {
  readonly label: string;
  readonly value: string;
  readonly onCommit: (text: string) => void;
}

/**
 * Commits on Enter, on leaving and on each step of the arrows, but not on each keystroke, as React's `onChange` would.
 * Afterwards it shows `value` again, so an entry that was refused does not linger.
 */
export function Field({ label, value, onCommit, ...rest }: FieldProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [commits, countCommit] = useReducer((total: number) => total + 1, 0);
  const commit = useEffectEvent(() => {
    if (input.current && input.current.value !== value) onCommit(input.current.value);
    countCommit();
  });
  useEffect(() => {
    const element = input.current;
    const listener = (): void => commit();
    element?.addEventListener("change", listener);
    return () => element?.removeEventListener("change", listener);
  }, []);
  // After each commit too, since a refused one leaves `value` as it was.
  useEffect(() => {
    if (input.current) input.current.value = value;
  }, [value, commits]);
  return (
    <label className="field">
      <span>{label}</span>
      <input ref={input} style={{ width: `${Math.min(WIDEST, Math.max(3, value.length)) + 1}ch` }} {...rest} />
    </label>
  );
}

interface NumberFieldProps extends Pick<FieldProps, "label" | "step" | "min"> {
  readonly value: number;
  readonly onCommit: (value: number) => void;
}

export function NumberField({ value, onCommit, ...rest }: NumberFieldProps): ReactNode {
  const commit = (text: string): void => {
    if (text !== "") onCommit(Number(text));
  };
  return (
    <Field
      type="number"
      step="any"
      value={value === Infinity ? "" : String(value)}
      placeholder={value === Infinity ? "∞" : undefined}
      onCommit={commit}
      {...rest}
    />
  );
}
