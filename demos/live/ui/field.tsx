import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";

/** In characters. A field is as wide as its value, since a number that is cut off reads as another number. */
const WIDEST = 24;

interface FieldProps extends Pick<ComponentProps<"input">, "type" | "step" | "min" | "placeholder"> {
  readonly label: string;
  readonly value: string;
  readonly onCommit: (text: string) => unknown;
}

/**
 * Commits on Enter, on leaving and on each step of the arrows, but not on each keystroke, as React's `onChange` would.
 * Once `onCommit` has settled it shows `value` again, so an entry that was refused does not linger.
 */
export function Field({ label, value, onCommit, ...rest }: FieldProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  /** What has been typed, until it is answered. */
  const [entry, setEntry] = useState<string>();
  const commit = useEffectEvent(async (text: string) => {
    await onCommit(text);
    setEntry((latest) => (latest === text ? undefined : latest));
  });
  useEffect(() => {
    const element = input.current;
    const listener = (): void => void commit(element?.value ?? "");
    element?.addEventListener("change", listener);
    return () => element?.removeEventListener("change", listener);
  }, []);
  return (
    <label className="field">
      <span>{label}</span>
      <input
        ref={input}
        value={entry ?? value}
        onChange={({ target }) => setEntry(target.value)}
        onBlur={() => entry === value && setEntry(undefined)}
        style={{ width: `${Math.min(WIDEST, Math.max(3, value.length)) + 1}ch` }}
        {...rest}
      />
    </label>
  );
}

interface NumberFieldProps extends Pick<FieldProps, "label" | "step" | "min" | "placeholder"> {
  /** Undefined and Infinity leave it empty. */
  readonly value: number | undefined;
  readonly onCommit: (value: number) => unknown;
  /** Without this, an empty entry is ignored. */
  readonly onClear?: () => unknown;
}

export function NumberField({ value, onCommit, onClear, ...rest }: NumberFieldProps): ReactNode {
  return (
    <Field
      type="number"
      step="any"
      value={Number.isFinite(value) ? String(value) : ""}
      placeholder={value === Infinity ? "∞" : undefined}
      onCommit={(text) => (text === "" ? onClear?.() : onCommit(Number(text)))}
      {...rest}
    />
  );
}

interface SwitchProps {
  readonly label: string;
  readonly on: boolean;
  readonly title?: string;
  readonly onToggle: () => unknown;
}

export function Switch({ label, on, title, onToggle }: SwitchProps): ReactNode {
  return (
    <button type="button" role="switch" aria-checked={on} title={title} onClick={onToggle}>
      <span className="track" />
      {label}
    </button>
  );
}
