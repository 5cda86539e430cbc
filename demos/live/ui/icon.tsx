import type { ComponentProps, ReactNode } from "react";

const PATHS = {
  add: "M12 5v14M5 12h14",
  close: "M6 6l12 12M18 6L6 18",
  code: "M8 7l-5 5 5 5M16 7l5 5-5 5M13.5 5l-3 14",
  cordon: "M12 4a8 8 0 1 0 0 16a8 8 0 1 0 0-16M6.5 6.5l11 11",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  edit: "M4 7h8M18 7h2M4 17h2M12 17h8M12 7a3 3 0 1 0 6 0a3 3 0 1 0-6 0M6 17a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
  link: "M10 14l4-4M11 6.5l1.5-1.5a4.6 4.6 0 0 1 6.5 6.5L17.5 13M13 17.5L11.5 19a4.6 4.6 0 0 1-6.5-6.5L6.5 11",
  open: "M3 19V5h6l2 3h10v11z",
  pin: "M8 3h8M9.5 3v6L6 15h12l-3.5-6V3M12 15v6",
  power: "M12 3v8M7 6.2a8 8 0 1 0 10 0",
  theme: "M12 3a9 9 0 1 0 0 18a9 9 0 1 0 0-18v18M15 5v14M18 7v10",
  tick: "M4 13l5 5L20 6",
  warning: "M12 3L2 20h20zM12 10v4M12 17v.1",
};

type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton({
  icon,
  label,
  ...rest
}: { icon: IconName; label: string } & ComponentProps<"button">): ReactNode {
  return (
    <button type="button" className="icon-button" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}
