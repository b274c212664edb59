// The server's own messages, as docs/protocol.md describes them, and those between the extension and its panel.

import type { Range } from "vscode-languageclient";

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

/** A step or a last wait, with the configuration after it. Times and ages are exact: `3` or `7/2`. */
export interface Step {
  /** 0 on the way to the rounds, and in a finite run. */
  round: number;
  delay: string;
  time: string;
  rules: { edge: number; text: string; range: Range }[];
  states: { id: number; name: string; range: Range }[];
  clocks: { name: string; value: string }[];
  ints: { name: string; value: number | string }[];
  /** The top of the stack comes first. */
  stack: { symbol: string; age: string }[];
  depth: number;
}

/** All that the panel shows. */
export interface View {
  uri: string;
  /** Null while the text has errors. */
  graph: Graph | null;
  trace: Trace | null;
  /** Missing while the server has said nothing of the document. */
  status?: Status;
  /** Why no server runs. */
  problem?: string;
}

export type PanelMessage =
  | { kind: "ready" }
  | { kind: "check" }
  | { kind: "choose"; finding: string }
  | { kind: "reveal"; range: Range }
  | { kind: "light"; rules: Range[]; states: Range[]; scroll: boolean };
