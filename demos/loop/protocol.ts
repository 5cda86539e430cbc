// What the controller and an agent say to each other, over the channel that `fork` opens.

export const HEARTBEAT_MILLISECONDS = 200;

export interface Order {
  readonly id: number;
  readonly kind: "start" | "stop";
  readonly deployment: string;
}

export type Report =
  { readonly kind: "heartbeat"; readonly running: readonly string[] } | { readonly kind: "done"; readonly id: number };
