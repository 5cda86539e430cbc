/** The kinds of change, by what the tables call them. */
export const KINDS = {
  failure: "a used host fails",
  recovery: "it returns",
  retuning: "a used host changes frequency",
  growth: "a host is added",
  arrival: "a request arrives",
  departure: "a request leaves",
  resizing: "a request changes size",
  redemand: "a request changes quality",
};
