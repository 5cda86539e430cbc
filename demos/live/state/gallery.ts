import cluster from "../../cluster.mquat?raw";
import replicas from "../../replicas.mquat?raw";
import video from "../../video-analytics.mquat?raw";
import videoDelay from "../../video-analytics-delay.mquat?raw";

export interface Example {
  /** That of its file. */
  readonly name: string;
  readonly title: string;
  /** What its requests are, and what to try. */
  readonly introduction: string;
  readonly text: string;
}

/** The page opens with the first. */
export const EXAMPLES: readonly Example[] = [
  {
    name: "video-analytics",
    title: "Video analytics",
    introduction: "Cameras in a warehouse. Each needs a tree of software, and each part of it a host.",
    text: unwrapped(video),
  },
  {
    name: "video-analytics-delay",
    title: "Video with a delay budget",
    introduction: "Each camera has a budget for the delay of its whole pipeline. Tighten one, and see what it costs.",
    text: unwrapped(videoDelay),
  },
  {
    name: "cluster",
    title: "Packed cluster",
    introduction: "Services that use up memory, cores and GPUs. An idle node or rack draws no power. Raise a load.",
    text: unwrapped(cluster),
  },
  {
    name: "replicas",
    title: "Replicas across zones",
    introduction: "Databases that keep their replicas in different zones. Fail a node, or a whole zone.",
    text: unwrapped(replicas),
  },
];

export const exampleNamed = (name: string): Example | undefined => EXAMPLES.find((one) => one.name === name);

/** The editor wraps lines at its own width, so a comment of several lines becomes one. */
function unwrapped(text: string): string {
  return text.replace(/(?<=^\/\/ .*)\r?\n\/\//gm, "");
}
