// What the server sends. A time is a number in the shop's unit, and a moment is that or a date as text.
type Moment = number | string;
type Fields = Record<string, unknown>;
type Edit = { kind: string } & Fields;
type Flags = [string, string][];
type Fault = { cause: string; path: (string | number)[] };

/** What takes up the window. */
type View = { element: HTMLElement; plant?: string | null; close?: () => void };

type About = {
  examples: Record<string, string>;
  templates: Record<string, string>;
  roles: Record<string, string>;
  largest_upload: number;
  longest_time_limit: number;
  most_files: number;
  most_edits: number;
};

type RunState = { id: string; state: string; error?: string; result?: Fields };

type Stretch = { row: Fields & { for?: string[] }; from: number; to: number };
type Progress = "begun" | "done" | "assumed begun" | "assumed done";
type Shop = {
  start: string | null;
  time_unit: "seconds" | "minutes" | "hours" | "days";
  now: number;
  objective: unknown;
  is_planned: boolean;
  task_count: number;
  machines: string[];
  resources: string[];
  breaks: Stretch[];
  overtime: Stretch[];
  pins: string[];
  progress: Record<Progress, string[]>;
  held: string[];
  doubts: string[];
  scrap: { task: string; pieces: number }[];
};
type Step = { revision: number; title: string } | null;
type Standing = {
  name: string;
  time_zone: string | null;
  revision: number;
  clock: string | null;
  run: string | null;
  undo: Step;
  redo: Step;
  plan: string | null;
  planned_at: string | null;
  has_rows: boolean;
  shop: Shop;
};

type Order = { name: string; due: number | null; due_text: string | null; late_by: string | null };
/** Tasks, machines and orders are given by their places. */
type Board = {
  /** A search's best plan so far has none. */
  plan?: string;
  lead: string;
  verdict: string[];
  alerts: string[];
  lifted: string[];
  changes: string[];
  details: string[];
  machines: string[];
  people: string[];
  /** The moments at which each closes and opens again. */
  calendars: number[][];
  /** The calendar of each machine, and then of each person. */
  closed: number[];
  orders: Order[];
  choices: (number | null)[][];
  tasks: {
    name: string[];
    order: number[];
    machine: (number | null)[];
    start: number[];
    end: number[];
    able: number[];
  };
  staff: Record<number, string>;
  waits: [number, number, number][];
  setups: [number, number, number][];
  holds: [number, number][];
  duties: [number, number, number, boolean][][];
  moved: [number, number | null, number, number][];
};
type Levels = { name: string; unit: string; steps: [number, number, number][]; short?: [number, number, string][] };
type Reasons = { reason: string | null; sentences: string[]; steps: [string, string][] };
type Insights = { plan: string; causes: string[]; orders: Reasons[]; loads: Levels[]; materials: Levels[] };

type Column = { field: string; title: string; kind: string; help: string; is_fixed: boolean };
type GridData = { revision: number; columns: Column[]; keys: unknown[]; rows: string[][] };

type Answer = { meaning: string; flags: Flags };
type ColumnReading = {
  header: string;
  address: string;
  role: string | null;
  unit: string | null;
  samples: string[];
  candidates: string[];
  reason: string;
  carried: boolean;
  sure: boolean;
};
type SheetReading = { name: string; role: string | null; rows: number; columns: ColumnReading[] };
type Reading = {
  problem: string | null;
  is_complete: boolean;
  lines: string[];
  warnings: string[];
  faults: string[];
  sheets: SheetReading[];
  questions: { text: string; place: string; answers: Answer[] }[];
  doubts: { message: string; answers: Answer[] }[];
  totals: Fields | null;
};
type Answers = { flags: Flags[]; keeps_reading: boolean; now: Moment | null };
type Upload = {
  id: string;
  plant: string | null;
  revision: number;
  files: string[];
  answers: Answers;
  reading: Reading;
  by_kept_reading: boolean;
  result: boolean;
  run: string | null;
  news?: { new: string[]; changed: string[]; gone: string[]; notes: string[] };
  obstacle?: string;
};
