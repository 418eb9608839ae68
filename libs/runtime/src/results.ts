// What the package's functions give. These are kept in all later releases, so they are plain data, written out here
// and not inferred from a schema. The compiler holds the schemas and the twin's state to them.

export type Dialect =
  | 'fanuc'
  | 'haas'
  | 'brother'
  | 'okuma'
  | 'sinumerik'
  | 'fadal'
  | 'linuxcnc'
  | 'grbl'
  | 'mach3'
  | 'heidenhain';
export type Point = [x: number, y: number, z: number];
/** `halted`: at something that cannot be modelled, or by a real machine's alarm. `failed`: at a mistake in the program. */
type Outcome = 'completed' | 'halted' | 'failed' | 'cancelled';

/** An InputError as data. */
export interface Fault {
  reason: string;
  file?: string;
  line?: number;
  remedy?: string;
}

export interface RunSummary {
  run: string;
  machine: string;
  program: string;
  /** The twin that mirrored it from a real machine or, if it is `driven`, the server's twin that was driven. */
  twin?: string;
  /** A program drove it, command by command: on a simulated machine, or on a real control. */
  driven?: 'simulated' | 'real';
  /** The log that it was read from, and when it began by that log's clock. */
  imported?: { file: string; began?: string };
  /** When it began, in ISO 8601. For an imported run, this is by the log's clock if that has dates. */
  startedAt: string;
  status: 'unfinished' | Outcome;
  /** `passed`: no error, and all that is needed was checked. `incomplete`: no error in what was checked. */
  verdict: 'passed' | 'incomplete' | 'failed';
  /** It ran to its end with no error. A simulated run that is incomplete is still ok; a real one with gaps is not. */
  ok: boolean;
  /** A real run whose motion was not checked, or not all of it. */
  unchecked?: true;
  digest?: string;
  cycleTime?: number;
  errors?: number;
  warnings?: number;
  /** Errors that the job accepts, which `errors` does not count. Missing if there are none. */
  acceptedErrors?: number;
  error?: Fault;
}

interface UnlocatedFinding {
  kind:
    | 'collision'
    | 'near-miss'
    | 'overtravel'
    | 'unreachable'
    | 'rapid-into-stock'
    | 'spindle-off-cut'
    | 'gouge'
    | 'excess'
    | 'loose-body'
    | 'divergence'
    | 'unsupported'
    | 'slow-feed'
    | 'missed-touch'
    | 'setup'
    | 'suspect'
    | 'tool-misuse'
    | 'overload'
    | 'interlock'
    | 'alarm'
    | 'reported';
  severity: 'error' | 'warning';
  /** 1-based in its file; 0 outside any program. */
  line: number;
  /** Which of the job's programs the line is in, if not the main one. */
  program?: number;
  time: number;
  message: string;
  /** The tool that it is about. */
  tool?: string;
  /** Why the job accepts it. It is then not counted. */
  accepted?: string;
  bodies?: string[];
  axis?: string;
  /** Machine coordinates. */
  axes?: Record<string, number>;
  /** The gap of a near miss, the depth of a gouge or excess, or how far past its limit an axis goes. */
  distance?: number;
  tip?: Point;
  /** Of a gouge, excess or loose body. */
  place?: Point;
  /** The work offset that `tip` or `place` is in. */
  offset?: string;
  /** Where the bodies meet, in the machine's fixed coordinates. */
  point?: Point;
  /** The limit that an overload passes by most, and the load as a share of it. */
  limit?:
    'stall' | 'bending' | 'twisting' | 'chip' | 'force' | 'torque' | 'power' | 'deflection' | 'tolerance';
  load?: number;
  /** The mm a minute, or else the depth of cut, at which the block would be no overload. */
  safeFeed?: number;
  safeDepth?: number;
  /** Of a holder or shank: the least mm by which the tool, or its length below the shank, must grow to clear. */
  longerBy?: number;
  /** How many like findings this one stands for. */
  repeats?: number;
}

export interface LocatedFinding extends UnlocatedFinding {
  file: string;
  /** The text of the line. */
  block: string;
  /** Where its repeats are, in the same file: the first 25 lines. */
  lines?: number[];
}

/** How far one check was made. */
export interface Coverage {
  check:
    | 'program'
    | 'travel'
    | 'machine'
    | 'offsets'
    | 'tools'
    | 'stock'
    | 'fixtures'
    | 'part'
    | 'tool-use'
    | 'load';
  state: 'checked' | 'assumed' | 'not-checked' | 'waived';
  /** The verdict is passed only if it is checked or waived. */
  needed: boolean;
  /** What was checked; or else why it was not, and what to add. */
  reason: string;
  /** Every guess, limit and excused contact that bears on it. */
  notes: string[];
}

export interface Verdict extends RunSummary {
  /** Missing for a recording with no job. */
  dialect?: Dialect;
  /** Why the program was read in that dialect. Missing if the dialect was named. */
  dialectReason?: string;
  /** The job is written in inches. This result is in mm all the same. */
  jobUnits?: 'inch';
  /** The names of the main program and of any others that it calls. */
  programs: string[];
  /** Seconds that each spends in the spindle, in order of first use. */
  tools: {
    id: string;
    time: number;
    /** With a material: kW at the cutter as a mean over one revolution, N on the whole tool, and mm. */
    peakPower?: number;
    peakForce?: number;
    peakChip?: number;
    peakDeflection?: number;
  }[];
  /** How the program was read. Missing for a recording with no job, and for a run of an earlier release. */
  units?: 'mm' | 'inch';
  /** The job or the caller asks that only a passed verdict be taken as success. */
  strict?: true;
  coverage: Coverage[];
  assumptions: string[];
  /** In order of time. */
  findings: LocatedFinding[];
  /** The machine's alarms and emergency stops, if it had any: when each came, and when it was cleared. */
  alarms?: {
    name: string;
    severity: 'warning' | 'fault' | 'emergency-stop';
    message?: string;
    time: number;
    cleared?: number;
  }[];
  /** mm3 cut away, or null if the job has no stock; mm3 left; and the grid. */
  stock: { removedVolume: number | null; volume?: number; resolution?: number };
  /** What a laser saw, in shares of the work surface's area, if the program loads one. */
  scan?: {
    coverage: number;
    overlap: number;
    poor: number;
    unseen: { outOfRange: number; tooSteep: number; laserShadow: number; cameraShadow: number };
    points: number;
  };
}

/** With the keys of a job file's tool. */
interface LoadedTool {
  id: string;
  shape:
    | 'flat'
    | 'ball'
    | 'bull'
    | 'cone'
    | 'drill'
    | 'tap'
    | 'reamer'
    | 'boring-bar'
    | 'face-mill'
    | 't-slot'
    | 'dovetail'
    | 'lollipop'
    | 'corner-round'
    | 'thread-mill'
    | 'profile'
    | 'probe'
    | 'laser';
  diameter: number;
  flute: number;
  stickout: number;
  holder: { diameter: number; length: number; topDiameter?: number }[];
  shank?: number;
  cornerRadius?: number;
  angle?: number;
  tipDiameter?: number;
  neck?: { diameter: number; length: number };
  pitch?: number;
  profile?: { diameter: number; height: number; radius?: number; cuts?: boolean }[];
  teeth?: number;
  hand?: 'right' | 'left';
  centreCutting?: boolean;
  ramp?: number;
  allowance?: number;
  material?: 'carbide' | 'hss' | 'steel';
  helix?: number;
  limits?: { chip?: number; force?: number; torque?: number; power?: number; deflection?: number };
  radiusOffset?: number;
  pretravel?: number;
  noise?: number;
  /** A laser's figures, with the keys of its sensor file. */
  sensor?: Readonly<Record<string, unknown>>;
}

interface MachineState {
  readonly machine: string;
  /** The content hashes of the machine description and of the setup. */
  readonly description: string;
  readonly setup: string | null;
  /** The run that verified a twin's loaded job. */
  readonly run: string | null;
  readonly activity: 'idle' | 'running' | 'held' | 'jogging';
  readonly outcome: Outcome | null;
  readonly time: number;
  /** Machine coordinates; null is unknown. */
  readonly axes: Readonly<Record<string, number | null>>;
  /** Whether the position has been reported, rather than taken to be home. */
  readonly isLocated: boolean;
  readonly line: number;
  readonly program: number;
  readonly tool: LoadedTool | null;
  readonly spindleSpeed: number;
  readonly isSpindleKnown: boolean;
  readonly offset: { readonly name: string; readonly origin: readonly number[] } | null;
  readonly override: number;
  /** What a real control last said of itself, and of its tool. */
  readonly execution: 'running' | 'held' | 'idle' | 'completed' | null;
  readonly reportedTool: string | null;
  /** When the cycle began, if a real machine is running it. */
  readonly mirroredSince: number | null;
  /** By adapter. */
  readonly links: Readonly<Record<string, { isUp?: boolean; reason?: string; cursor?: string }>>;
  /** The next error that the program will run into. */
  readonly foreseen: { seconds: number; finding: UnlocatedFinding } | null;
  /** Each signal that has been set or reported. */
  readonly signals?: Readonly<Record<string, boolean>>;
  /** The alarms that are active, by name. */
  readonly alarms?: Readonly<
    Record<string, { severity: 'warning' | 'fault' | 'emergency-stop'; message?: string }>
  >;
  /** Findings so far. */
  readonly errors: number;
  readonly warnings: number;
}

export interface Replay extends RunSummary {
  /** The last event folded. */
  version: number;
  state: MachineState;
}

/** The verdict of a check that is not stored. Its `run` names only that check. */
export interface DraftVerdict extends Verdict {
  /** From 0 to 1, while the check goes on. */
  progress?: number;
  /** All before this line and time was taken from the check before, since the edit could not have changed it. */
  resumedAt?: { line: number; time: number };
}
