// The server's own messages, as docs/protocol.md describes them, and those between the extension and its panel.

import type { Position, Range } from "vscode-languageclient";

export type { Range };

export interface Status {
  uri: string;
  version: number;
  state: "checking" | "zeno" | "non-zeno" | "unknown" | "edited" | "invalid" | "unchecked" | "error";
  text: string;
  loops: number;
  /** Traps, timelocks and failed assertions. */
  problems: number;
  confirmed: boolean;
}

export interface Graph {
  svg: string;
  note: string | null;
  states: { id: number; range: Range }[];
  edges: { id: number; range: Range }[];
}

/** How to draw the model. */
export interface Look {
  view: "states" | "sequence";
  fold: boolean;
  /** The simulation to chart, in place of the finding's run. */
  history?: string;
}

/** Which finding to show. With neither field, the server picks the gravest. */
export interface Choice {
  finding?: string;
  loop?: number;
}

export interface Trace {
  finding: string;
  findings: { id: string; title: string }[];
  explanation: string;
  details: { text: string; range: Range }[];
  limit: string | null;
  message: string | null;
  skipped: number;
  steps: Step[];
}

export interface Rule {
  edge: number;
  text: string;
  range: Range;
}

export interface State {
  id: number;
  name: string;
  range: Range;
}

/** A step or a last wait, with the configuration after it. Times and ages are exact: `3` or `7/2`. */
export interface Step {
  /** 0 on the way to the rounds, and in a finite run. */
  round: number;
  delay: string;
  time: string;
  rules: Rule[];
  states: State[];
  clocks: { name: string; value: string }[];
  ints: { name: string; value: number; text?: string }[];
  /** The top of the stack comes first. */
  stack: { symbol: string; age: string }[];
  depth: number;
}

/** Where a new history comes from. */
export type From =
  { initial: number[] } | { finding: string; rounds?: number } | { state: Position } | { hover: Position };

export type Action =
  | { kind: "take"; option: string; delay?: string; values: (string | null)[] }
  | { kind: "wait"; delay: string }
  | { kind: "walk"; steps: number; seed: number };

/** The parameters of `tpda/simulate`. */
export interface Play {
  history?: string;
  from?: From;
  at?: number;
  action?: Action;
}

/** A step that is possible now or after a delay. */
export interface Option {
  id: string;
  text: string;
  rules: Rule[];
  effect: string;
  when: string;
  earliest: string;
  values: { name: string; window: { text: string }; default: string }[];
}

export interface Simulation {
  version: number;
  history: string;
  length: number;
  at: number;
  /** Those around `at`, from step `skipped` on. */
  steps: Step[];
  skipped: number;
  message: string | null;
  refused: boolean;
  starts: { process: string | null; chosen: number; states: State[] }[];
  wait: { delays: { high: string | null; highOpen: boolean }; text: string };
  options: Option[];
  blocked: Rule[];
  complete: boolean;
}

/** What a command asks the panel to turn to. */
export type Turn = { to: "finding" } | { to: "simulator"; from?: From };

/** The model and its findings. */
export interface View {
  kind: "view";
  uri: string;
  /** Null while the text has errors. */
  graph: Graph | null;
  trace: Trace | null;
  /** Missing while the server has said nothing of the document. */
  status?: Status;
  /** Why no server runs. */
  problem?: string;
  /** The rounds in `trace`. */
  rounds: number;
  turn?: Turn;
}

/** Each `simulate` gets one `simulation`, which is null while the text has errors. */
export type HostMessage = View | { kind: "simulation"; simulation: Simulation | null };

export type PanelMessage =
  | { kind: "ready" }
  | { kind: "check" }
  | { kind: "choose"; finding: string }
  | { kind: "look"; look: Look }
  | { kind: "simulate"; uri: string; play: Play }
  | { kind: "reveal"; range: Range }
  | { kind: "light"; rules: Range[]; states: Range[]; scroll: boolean };
