// What the page and the engine say to each other. Playground.java is the other side.

/** The text in an editor, and all else that its meaning depends on. */
export interface Draft {
  name: string;
  text: string;
  /** Empty if none is named. */
  kernel: string;
  /** Names and texts. Of two for one file, the later counts. */
  files: [string, string][];
}

export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Diagnostic {
  message: string;
  /** As the command prints it. */
  text: string;
  /** Where it is, and then the includes that led there. */
  places: Place[];
}

/** Why there is no answer. */
export interface Failure {
  problem: string;
  errors: Diagnostic[];
  timedOut?: boolean;
}

export interface Catalogue {
  /** The names of each kernel, its own first. */
  kernels: string[][];
  defaultKernel: string;
  abis: Record<string, string>;
}

export interface Compilation {
  profiles: string[];
  kernel: string;
  bytes: Int8Array<ArrayBuffer>;
  included: string[];
  warnings: Diagnostic[];
  notes: string[];
}

export type Outcome = "allowed" | "complained" | "denied" | "killed";

export interface Walk {
  profile: string;
  kind: string;
  states: number;
  start: number;
  /** State 0 is the dead state. A state accepts if it grants all that was asked. */
  steps: { byte: number; state: number; accepts: boolean }[];
  granted: string[];
  lacking: string[];
}

export interface Decision {
  outcome: Outcome;
  decision: string;
  log: string[];
  notes: string[];
  /** Absent for a path alone, whose decision lists what is allowed there. */
  walks?: Walk[];
}

export interface Citation {
  role: string;
  part: string;
  rule: string;
  details: string[];
  places: Place[];
}

export interface Explanation {
  outcome: Outcome;
  decision: string;
  citations: Citation[];
  notes: string[];
  suggestions: { profile: string; rule: string }[];
}

export interface LogEntry {
  status: string;
  logged: string;
  firstLine: number;
  count: number;
  label: string;
  request: string;
  problem: string;
  explanation?: Explanation;
}

export interface Log {
  entries: LogEntry[];
  notes: string[];
}

export interface Change {
  profile: string;
  kind: "gained" | "lost" | "changed" | "logging";
  topic: string;
  detail: string;
  wider: boolean;
  reason: string;
  examples: string[];
  moreExamples: boolean;
}

export interface Diff {
  wider: boolean;
  changes: Change[];
  /** The files that the earlier version includes. */
  includedBefore: string[];
  notes: string[];
}

export interface Verdicts {
  verdicts: { kernel: string[]; loads: boolean; notes: string[] }[];
}

export interface Calls {
  catalogue(): Catalogue;
  compile(policy: Draft): Compilation;
  query(policy: Draft, label: string, request: string): Decision;
  explain(policy: Draft, label: string, request: string): Explanation;
  explainLog(policy: Draft, log: string): Log;
  diff(before: Draft, after: Draft): Diff;
  verify(name: string, file: Int8Array): Verdicts;
}
