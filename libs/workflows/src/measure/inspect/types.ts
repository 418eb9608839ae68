import type { Dialect, Point, Verdict } from '@aircut/runtime';
import type { StoreLocation } from '@aircut/store';
import type { LengthUnit, Recording, Watching, Written } from '../../common/types.js';
import type { TouchOptions } from '../probe-plan/types.js';

type Shape = 'plane' | 'circle' | 'cylinder' | 'sphere' | 'cone';
type FitMethod = 'least-squares' | 'minimum-zone' | 'inscribed' | 'circumscribed' | 'tangent';
type CharacteristicType =
  | 'diameter'
  | 'distance'
  | 'position'
  | 'flatness'
  | 'roundness'
  | 'cylindricity'
  | 'parallelism'
  | 'perpendicularity';

export interface InspectFitOptions {
  /** A table of x, y and z, or a PLY file. */
  points: string;
  shape: Shape;
  /** Of the size and place; least squares unless given. */
  method?: FitMethod;
  /** The probe's, in mm, if the points are the centres of its ball. */
  radius?: number;
  /** `inside` is a hole. On a plane, `outside` is the side that the normal points to. */
  side?: 'inside' | 'outside';
  /** A circle's normal; roughly the axis of a cylinder or cone; or the side to which a plane's normal points. */
  axis?: Point;
  /** Of the points; mm unless the file says. */
  units?: LengthUnit;
}

export interface InspectFitResult {
  shape: Shape;
  method: FitMethod;
  /** How many were fitted. */
  points: number;
  /** The width of the narrowest zone that holds every point: the flatness, roundness or cylindricity. */
  form: number;
  /** From the lowest point to the highest, about the surface as it was fitted. */
  range: number;
  rms: number;
  /** On the plane or the axis, in the middle of the points; or a sphere's centre. */
  centre: Point;
  /** A cone's is at `centre`. */
  diameter?: number;
  /** Of a plane or a circle. */
  normal?: Point;
  /** A cone's points to its wide end. */
  axis?: Point;
  /** A cone's whole angle, in degrees. */
  angle?: number;
  notes: string[];
}

export interface InspectFeaturesOptions {
  /** A STEP file. */
  model: string;
  /** A file for the plan. One that has been edited is not replaced. */
  out?: string;
  /** In the plan's units. Sizes get it either way, forms get it whole, and other zones get twice that. */
  tolerance?: number;
  /** The types to draft; diameter, distance, position and flatness unless given. */
  characteristics?: readonly CharacteristicType[];
  /** mm. A narrower plane is left out; 2 unless given. */
  minWidth?: number;
  /** Of the plan; mm unless given. */
  units?: 'mm' | 'inch';
}

interface ModelFeature {
  id: string;
  type: 'plane' | 'hole' | 'boss';
  /** The middle of the face or of the axis. */
  centre: Point;
  length: number;
  /** These two are of a hole or a boss. */
  diameter?: number;
  axis?: Point;
  /** These three are of a plane. */
  width?: number;
  normal?: Point;
  along?: Point;
}

export interface InspectFeaturesResult extends Written {
  features: ModelFeature[];
  /** The feature that each letter stands for. */
  datums: Record<string, string>;
  characteristics: { id: string; type: CharacteristicType; feature: string; nominal: number }[];
  /** How many of the model's faces are in no feature, such as fillets, cones and narrow planes. */
  otherFaces: number;
}

export interface InspectProbeOptions extends Omit<TouchOptions, 'offset'>, Recording {
  plan: string;
  /** A job file with a probe, and with the plan's model as its `part`. */
  setup: string;
  /** A shipped machine's id, or a machine file, in place of the job's. */
  machine?: string;
  /** Of the probing program; the job's unless given. */
  dialect?: Dialect;
  /** What is on the table: what the job's program cuts if it has one, and otherwise the part. */
  on?: 'cut' | 'part';
  /** False keeps the rotary axes at zero. */
  index?: boolean;
  /** A file for the program. */
  out?: string;
  /** A file for the list of touches. Unless given, that of plan.yaml is plan.touches.json. */
  touches?: string;
  /** A file for what the program prints when the twin runs it. */
  printout?: string;
  /** A mesh or STEP file of a part with errors, for the twin to probe in place of the design. */
  made?: string;
}

export interface InspectProbeResult
  extends Pick<Verdict, 'verdict' | 'coverage' | 'machine' | 'findings' | 'assumptions'>, Written {
  /** The program ran with no error, and every touch met the part. */
  ok: boolean;
  /** Null if no feature can be reached. */
  run: string | null;
  dialect: Dialect;
  offset: string;
  /** Those that are touched, with the angles of the rotary axes where any is not zero. */
  features: { id: string; touches: number; index?: Record<string, number> }[];
  /** Their characteristics will not be measured. */
  unreachable: { feature: string; reason: string }[];
  notes: string[];
}

/** It records nothing. The store is read only if a run is named. */
export interface InspectPartOptions extends StoreLocation, Watching {
  /** For each part, in the order in which they were made: a printout, a cloud, a run with a laser, or QIF results. */
  measured: string | readonly string[];
  /** Needed for all but QIF results. */
  plan?: string;
  /** The list that `inspectProbe` wrote, if it is not beside the plan. */
  touches?: string;
  /** A table of `id` and `actual`, and optionally `gauge`, for what was measured by hand on one part. */
  gauged?: string;
  /** The probe's, in mm, if a cloud holds the centres of its ball. */
  radius?: number;
  /** Of a cloud; mm unless it says. */
  units?: LengthUnit;
  /** Lays a cloud on the model first. It is otherwise taken to be in the model's coordinates. */
  bestFit?: boolean;
  /** How many mm from the model a cloud's point may lie; 0.5 unless given. */
  reach?: number;
  /** A cloud's points are merged in squares of this many mm; 1 unless given, or 0 with `radius`. */
  cell?: number;
  /** The share of a feature that a scan must cover for it to pass; 0.9 unless given. */
  minCoverage?: number;
  /** Makes the command exit 1 unless the verdict is passed. */
  strict?: boolean;
  /** An HTML file for the first-article table, and the trends. */
  report?: string;
  /** A CSV file for the table. */
  csv?: string;
  /** A file for the last part's deviations, which `steer` reads. */
  deviations?: string;
}

type PartVerdict = 'passed' | 'incomplete' | 'failed';

interface Characteristic {
  id: string;
  type: string;
  features: string[];
  datums: string[];
  /** 0 for a geometric tolerance. */
  nominal: number;
  /** The limits. A geometric tolerance has no lower one. */
  lower: number | null;
  upper: number | null;
  actual: number | null;
  /** Null if it could not be judged, and `reason` then says why. */
  conforms: boolean | null;
  reason?: string;
  /** Why the part may pass without it. */
  waived?: string;
  modifier?: string;
  /** What the modifier adds to `upper`. */
  bonus?: number;
  /** What measured it, if it was not fitted from points. */
  gauge?: string;
  zone?: string;
  note?: string;
  /** Absent for a length. */
  unit?: 'degrees' | 'none';
}

export interface InspectPartResult extends Written {
  /** Nothing is out of tolerance. */
  ok: boolean;
  /** That of the worst part. */
  verdict: PartVerdict;
  strict?: boolean;
  /** The name of the last part that has this verdict. `characteristics` and `coverage` are its. */
  part: string;
  characteristics: Characteristic[];
  coverage: {
    check: 'characteristics' | 'tolerances';
    state: 'checked' | 'assumed' | 'not-checked' | 'waived';
    reason: string;
  }[];
  parts: { name: string; verdict: PartVerdict; simulated: boolean; characteristics: Characteristic[] }[];
  /** For each characteristic that two parts or more have a value of. `ppk` and `drift` need five. */
  trends: {
    id: string;
    values: (number | null)[];
    mean: number;
    sigma: number;
    ppk: number | null;
    /** The change for each part, where it is more than chance. */
    drift: number | null;
    /** How many more parts that drift allows before a limit. */
    partsLeft: number | null;
  }[];
  /** The plan's, for people's output. Every length here is in mm. */
  units: 'mm' | 'inch';
  notes: string[];
}
