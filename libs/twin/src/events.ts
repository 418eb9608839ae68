import { base64Size } from '@aircut/basics';
import { coordinate, point, signalName, toolSchema } from '@aircut/machine';
import { z } from 'zod';
import { adjustmentsSchema } from './adjustments.js';
import { caveatFields, checkSchema, coverageSchema } from './coverage.js';
import { driveCommandSchema } from './drive-commands.js';
import { findingSchema } from './finding.js';
import { isWhole, packedPathFields, type PackedPath } from './path-codec.js';

/** Stored with each event. Raise it, and add a step to `upgradeEvent`, when an event's fields change meaning. */
export const EVENT_SCHEMA = 1;

const time = z.number().min(-1e12).max(1e12).describe("Seconds on the twin's own clock");
const pose = z.record(z.string(), coordinate);
const adapter = z.string().regex(/^[A-Za-z][\w.-]{0,63}$/);
const hash = z.string().describe('The SHA-256 of a stored input');

function event<Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  fields: Fields,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Fields, z.core.$strict> {
  return z.strictObject({ type: z.literal(type), ...fields });
}

const reading = z.number().nullable();
const readings = z.record(z.string().max(80), z.union([reading, z.array(reading).max(100_000)]));
/** A sensor's values by name; null is unknown. */
export type Readings = z.infer<typeof readings>;

const heights = z
  .base64()
  .describe("float32, for each ray of each profile: its Z in the sensor's frame, if seen");
const sights = z
  .base64()
  .describe('uint8 likewise: 0 seen, 1 out of range, 2 too steep, 3 laser shadow, 4 camera shadow');
const WHOLE_PROFILES = 'each column must hold `count` values, or `count` profiles';

function hasWholeProfiles(
  profiles: Partial<PackedPath> & { count: number; heights: string; sights?: string },
): boolean {
  const bytes = base64Size(profiles.heights);
  return (
    isWhole({ time: 0, axes: {}, kind: 0, line: 0, program: 0, ...profiles }) &&
    bytes % (4 * profiles.count) === 0 &&
    (profiles.sights === undefined || bytes === 4 * base64Size(profiles.sights))
  );
}

const profileFields = { ...packedPathFields, heights, sights };
const profilesRead = event('ProfilesRead', profileFields).refine(hasWholeProfiles, WHOLE_PROFILES);
const probeTouched = event('ProbeTouched', {
  time,
  line: z.int(),
  program: z.int().optional(),
  centre: point.describe("Of the ball, in the table's coordinates"),
  body: z.string().describe('Empty for a real touch'),
  spare: z.number().describe('mm that the move would have gone on for'),
  mustTrip: z.boolean().describe('The control would have raised an alarm at a miss'),
});

/** Readings as a real sensor or control knows them. The twin supplies what they leave out. */
export const POSTED_READINGS = [
  event('ProfilesRead', profileFields)
    .partial({ axes: true, kind: true, line: true, program: true, sights: true })
    .refine(hasWholeProfiles, WHOLE_PROFILES),
  probeTouched.partial({ line: true, centre: true, body: true, spare: true, mustTrip: true }).extend({
    tip: point.optional().describe('In the work offset, in place of `centre`'),
    axes: pose.optional().describe('The machine coordinates that the control latched, in place of `centre`'),
  }),
] as const;
export type PostedReading = z.infer<(typeof POSTED_READINGS)[number]>;

/** A recorded run that goes beside a live machine. */
export const ghostSchema = z.strictObject({
  run: z.string(),
  time: z.number().describe("The ghost's time at the place on its path that the machine has reached"),
  ahead: z.number().describe('Seconds by which the machine is ahead of the ghost; negative if it is behind'),
  aside: z.number().describe("mm between the machine and the ghost's path"),
  axes: z
    .record(z.string(), coordinate.nullable())
    .describe("Where the ghost is at the machine's own cycle time"),
});
export type Ghost = z.infer<typeof ghostSchema>;

/** What a controller or a sensor, real or simulated, can report. */
export const OBSERVATIONS = [
  event('AxesSampled', {
    time,
    axes: z
      .record(z.string(), coordinate.nullable())
      .describe('Machine coordinates; null is unknown, and one left out is unchanged'),
    line: z.int().min(0).max(0xffffffff).optional(),
  }),
  event('AxesMoved', packedPathFields).refine(isWhole, 'each column must hold `count` values'),
  profilesRead,
  probeTouched,
  event('ToolChanged', { time, tool: toolSchema.safeExtend({ id: z.string().max(80) }).nullable() }),
  event('SpindleChanged', {
    time,
    speed: z.number().nullable().describe('rpm; negative is anticlockwise'),
    isOffWall: z
      .literal(true)
      .optional()
      .describe('A boring bar is stopped to leave its hole, with its one edge drawn clear'),
    isAfterStop: z
      .literal(true)
      .optional()
      .describe('A program stop has turned it off, and no block has started it again'),
  }),
  event('LoadReported', {
    time,
    load: z
      .number()
      .min(0)
      .max(1e4)
      .nullable()
      .describe("The spindle's load meter, in percent; null is unknown"),
  }),
  event('ToolSelected', {
    time,
    tool: z.string().max(80).nullable().describe("One of the job's tools; 0 is none"),
  }),
  event('ExecutionChanged', { time, execution: z.enum(['running', 'held', 'idle', 'completed']).nullable() }),
  event('OverrideChanged', { time, factor: z.number().min(0) }),
  event('LinkChanged', {
    adapter,
    isUp: z.boolean(),
    reason: z.string().max(500).optional(),
    isRemoved: z.literal(true).optional().describe('The twin has this adapter no more'),
  }),
  event('GapNoted', {
    adapter,
    reason: z.string().max(500),
    axes: z.array(z.string()).max(50).describe('Those whose motion was not seen'),
  }),
  event('CursorMoved', { adapter, cursor: z.string().max(500).describe('Where its source can resume') }),
  event('SensorRead', { time, sensor: z.string().max(80), values: readings }),
  event('SignalChanged', {
    time,
    name: signalName,
    value: z.boolean().nullable().describe('null is unknown'),
  }),
  event('AlarmChanged', {
    time,
    name: z.string().min(1).max(200),
    severity: z.enum(['warning', 'fault', 'emergency-stop']).nullable().describe('null when it is cleared'),
    message: z.string().max(500).optional(),
  }),
  event('OffsetSelected', { time, name: z.string().max(80), origin: point }),
] as const;

const share = z.number().min(0).max(1);
export const scanSchema = z.strictObject({
  coverage: share.describe("Of the work surface's area, as are the rest: seen at all"),
  overlap: share.describe('Seen more than once'),
  poor: share.describe("Seen only with more noise than the sensor's limit"),
  unseen: z.strictObject({ outOfRange: share, tooSteep: share, laserShadow: share, cameraShadow: share }),
  points: z.int().min(0).describe('In the cloud'),
});

export const peakLoadsSchema = z.strictObject({
  peakPower: z.number().describe('kW at the cutter, as a mean over one revolution'),
  peakForce: z.number().describe('N on the whole tool'),
  peakChip: z.number().describe('The thickest chip'),
  peakDeflection: z.number().describe('At the tip'),
});

const part = z.int().min(1).describe('Counts the parts of a loop, from 1');
const outcome = z.enum(['completed', 'halted', 'failed', 'cancelled']);

/** What a real control says after a command. It gives what it knows, and the twin supplies the rest. */
export const answerSchema = z.object({
  time: time.optional(),
  axes: pose.optional(),
  tip: point.optional(),
  touches: z
    .array(z.object({ tip: point }))
    .max(100_000)
    .optional(),
  points: z.array(point).max(100_000).optional(),
});
export type Answer = z.infer<typeof answerSchema>;

export const eventSchema = z.discriminatedUnion('type', [
  ...OBSERVATIONS,
  event('TwinCreated', {
    machine: z.string(),
    description: hash,
    axes: pose,
    clock: z.literal('stepped').optional().describe('Time passes only by commands'),
  }),
  event('MachineChanged', { machine: z.string(), description: hash, axes: pose }),
  event('JobLoaded', {
    setup: hash,
    run: z.string().nullable().describe('The run that verified it; null if it has no program'),
  }),
  event('DriveStarted', { time, axes: pose }),
  event('DriveEnded', { time, outcome }),
  event('CommandGiven', {
    time,
    line: z.int().describe("Its first, in the run's transcript"),
    command: driveCommandSchema,
  }),
  event('CommandAnswered', {
    answer: answerSchema.describe('What a real control gave for the command'),
  }),
  event('CommandDone', {
    time,
    axes: pose,
    tip: point.describe('In the work offset, as are the touches'),
    touches: z.array(point).optional(),
    frame: z
      .array(z.number())
      .length(12)
      .optional()
      .describe("After a read: from the table's coordinates to the work offset"),
    waiting: z
      .record(z.string(), z.boolean())
      .optional()
      .describe('The signals that an M code still waits for'),
    error: z
      .strictObject({
        reason: z.string(),
        file: z.string().optional(),
        line: z.int().optional(),
        remedy: z.string().optional(),
      })
      .optional()
      .describe('The mistake that ended it early'),
  }),
  event('CycleStarted', { time, isMirrored: z.literal(true).optional().describe('By a real machine') }),
  event('CycleHeld', { time }),
  event('CycleResumed', { time }),
  event('CycleEnded', { time, outcome }),
  event('JogStarted', { time, to: pose, feed: z.number().optional() }),
  event('CrashForeseen', {
    time,
    seconds: z.number().describe("Left until it, at the machine's present pace"),
    finding: findingSchema,
  }),
  event('ForecastCleared', { time }),
  event('TroubleAcknowledged', {
    upTo: z.int().optional().describe('The version of the last error that was seen; all unless given'),
  }),
  event('RunStarted', { machine: z.string(), description: hash, setup: hash.nullable(), axes: pose }),
  event('AssumptionMade', caveatFields),
  event('ChecksMade', {
    checks: z
      .partialRecord(checkSchema, z.string())
      .describe('Each check whose work was done, with what that covered'),
  }),
  event('FindingRaised', {
    finding: findingSchema,
    isRepeat: z
      .literal(true)
      .optional()
      .describe('Its cause has been reported already, so it is not counted again'),
  }),
  event('StockRemoved', {
    times: z.base64().describe('float64: the end of each segment that cut'),
    volumes: z.base64().describe('float32: the mm3 that it removed'),
  }),
  event('LoadPredicted', {
    times: z.base64().describe('float64: instants, between which the load changes evenly'),
    power: z.base64().describe('float32, as are the rest: kW at the cutter'),
    force: z.base64().describe('The peak over a revolution, in N'),
    meanChip: z.base64().describe('mm, as a mean over the metal that is removed'),
    share: z.base64().describe('Of whichever limit is nearest'),
  }),
  event('PeakLoadsFound', { tools: z.array(peakLoadsSchema.extend({ id: z.string() })) }),
  event('FeedsProgrammed', {
    programs: z.base64().describe('uint32: the number of the program in which the feed changes'),
    lines: z.base64().describe('uint32: the line'),
    feeds: z.base64().describe('float32: the new feed, in mm a minute'),
  }),
  event('FeedReported', {
    time,
    feed: z
      .number()
      .nullable()
      .describe("The actual feed in mm a minute, as a control's log gives it; null is unknown"),
  }),
  event('BodyMoved', {
    name: z.string(),
    start: time,
    centre: point.describe("In the table's coordinates, as are the rest"),
    seed: point.optional().describe('A point inside a piece of stock'),
    step: z.number().describe('Seconds between poses'),
    poses: z.array(z.array(z.number())).describe("Of the centre: x, y, z, and a quaternion's x, y, z, w"),
  }),
  event('SurfaceMapped', {
    name: z.string(),
    classes: z.array(z.string()).optional().describe('If given, each value is the number of one of these'),
    limit: z.number().optional().describe('Otherwise the values are mm, and in order up to this, either way'),
    spacing: z.number().describe('About how far apart the points are'),
    figures: z
      .object({ min: z.number(), max: z.number(), rms: z.number() })
      .optional()
      .describe('Of all that was measured, in mm, though a large map holds only some of its points'),
    coverage: z.number().optional().describe('The share that was measured, of the area that should be'),
    points: z.base64().describe("float32: x, y, z in the table's coordinates"),
    values: z.base64().describe('float32; NaN was not measured'),
  }),
  event('ScanCovered', {
    ...scanSchema.shape,
    isPartial: z.literal(true).optional().describe('From a live twin, while the scan goes on'),
    facets: z
      .base64()
      .describe(
        'uint8 for each facet: 0 good, 1 overlap, 2 poor, 3 out of range, 4 too steep, 5 laser shadow, 6 camera shadow',
      ),
  }),
  event('ReadingHeld', {
    reading: z
      .union(POSTED_READINGS)
      .describe('It waits for the positions at its time, and then follows as an event of its own'),
  }),
  event('GhostLoaded', {
    run: z.string().nullable().describe('null takes the ghost away'),
    axes: ghostSchema.shape.axes,
  }),
  event('GhostMoved', {
    since: time.describe("When the machine's cycle began"),
    ghost: ghostSchema.omit({ run: true }),
  }),
  event('OffsetsLeft', {
    origins: z
      .record(z.string(), z.array(z.number()).length(6))
      .describe("Each that the program set: X to C, from the table's centre"),
    frames: z
      .record(z.string(), z.array(z.number()).length(15))
      .optional()
      .describe(
        'Each shift, turn, scale or mirror that it left on, by its code: a 3 by 4 matrix, and what it adds to A, B and C',
      ),
  }),
  event('BlankLoaded', { time, part }),
  event('PartMeasured', {
    time,
    part,
    offset: z.string().describe('The work offset that the points are in'),
    points: z.array(
      z.strictObject({
        surface: z.string(),
        position: point,
        normal: point,
        deviation: z.number().describe('Along the normal, so positive where material is left'),
        tolerance: z.number().describe("The width of the surface's zone, half on each side"),
      }),
    ),
  }),
  event('CorrectionsApplied', {
    time,
    changes: z.record(z.string(), z.number()).describe('mm and degrees, by corrector'),
    corrections: adjustmentsSchema.describe("All that the control now adds, in place of the job's own"),
  }),
  event('StockMeasured', { resolution: z.number(), volume: z.number(), removedVolume: z.number() }),
  event('RunEnded', {
    time,
    outcome,
    errors: z.int(),
    warnings: z.int(),
    isUnchecked: z
      .literal(true)
      .optional()
      .describe('A real run whose motion was not checked, or not all of it'),
    coverage: z
      .array(coverageSchema)
      .optional()
      .describe('Missing from a run that was stored before coverage existed'),
    units: z.enum(['mm', 'inch']).optional().describe('How the program was read'),
  }),
]);

export type TwinEvent = z.infer<typeof eventSchema>;
export type EventOf<Type extends TwinEvent['type']> = Extract<TwinEvent, { type: Type }>;
export type Observation = z.infer<(typeof OBSERVATIONS)[number]>;
/** `halted`: it met something that cannot be modelled, or an alarm stopped a real machine. `failed`: the program has a mistake. */
export type Outcome = z.infer<typeof outcome>;

const TYPES = new Set<unknown>(eventSchema.options.map(({ shape }) => shape.type.value));

/**
 * Gives a stored event today's form, or undefined if a later release wrote it. The stored text, and so every hash,
 * stays as it was written.
 */
export function upgradeEvent(stored: { type: unknown }, schema: number): TwinEvent | undefined {
  return schema === EVENT_SCHEMA && TYPES.has(stored.type) ? (stored as TwinEvent) : undefined;
}
