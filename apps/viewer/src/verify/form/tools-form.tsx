import { listOf } from '@aircut/basics';
import { lengthToWrite } from '@aircut/formats/job-text';
import {
  cutterInFileSchema,
  HOLDER_TYPES,
  shankOf,
  SHAPES_WITH,
  type Tool,
  type ToolOutline,
  type ToolShape,
} from '@aircut/machine';
import { listTools } from '@aircut/nc';
import { lengthText, withUsualLengths } from '@aircut/verify';
import { batch, computed } from '@preact/signals';
import type { VNode } from 'preact';
import { IconButton } from '../../components/icon.js';
import { addGuess, confirmGuess } from '../guesses.js';
import { librariesInJobUnits } from '../job-files.js';
import { jobForm } from '../job-form.js';
import { liveCheck } from '../live-check.js';
import { advice, advise } from '../server-aids.js';
import { AdviceTable } from './advice-table.js';
import { AddByName, Field, MoreKeys } from './any-field.js';
import { Card, Guess, TaskButton } from './card.js';
import { ChoiceField, NumberField, same } from './fields.js';
import { ToolDrawing } from './tool-drawing.js';
import { checkedTool, typedTool } from './typed-tool.js';

const SHAPES = [...cutterInFileSchema.shape.shape.options, 'laser'];
const UNKNOWN: ToolOutline = { shape: 'flat', diameter: 10, flute: 25, stickout: 40, holder: [] };
const SIZES = ['diameter', 'flute', 'stickout', 'shank'] as const;
const NOT_LENGTHS = ['angle', 'teeth'];

const mainProgram = computed(() => jobForm.named('program'));
/** Each tool that the program calls, with what its comments say of it. */
const called = computed((): ReadonlyMap<string, ToolOutline | undefined> => {
  const { file, text } = mainProgram.value ?? {};
  return file && text !== undefined ? listTools({ name: file.name, text }) : new Map();
});

/** These sizes are only a start, so the job cannot pass until someone has confirmed them. */
function addTool(id: string): void {
  const units = jobForm.units.value;
  const described = called.value.get(id) ?? UNKNOWN;
  const { flute, stickout } = withUsualLengths(described);
  const inUnits = ([key, value]: [string, unknown]): [string, unknown] => {
    if (typeof value !== 'number' || NOT_LENGTHS.includes(key)) return [key, value];
    return [key, key === 'diameter' ? lengthToWrite(value, units) : jobForm.length(value)];
  };
  const holder = [{ diameter: jobForm.length(40), length: jobForm.length(60) }];
  jobForm.set(['tools', id], {
    ...Object.fromEntries(Object.entries({ ...described, flute, stickout }).map(inUnits)),
    holder,
  });
  addGuess(`tools.${id}`);
}

/** Once a job lists some tools, one that nothing describes is an error, so those are added too. */
function describe(id: string): void {
  if (checkedTool(id) !== undefined) return jobForm.set(['tools', id], {});
  const isUnknown = (other: string): boolean =>
    !called.value.get(other) && !checkedTool(other) && !jobForm.has(['tools', other]);
  batch(() => new Set([id, ...[...called.value.keys()].filter(isUnknown)]).forEach((each) => addTool(each)));
}

function reshape(id: string, shape: string): void {
  const path = ['tools', id];
  if (shape === 'laser') return jobForm.set(path, { shape, sensor: 'keyence-lj-g015' });
  batch(() => {
    if (jobForm.has([...path, 'sensor'])) addTool(id);
    jobForm.set([...path, 'shape'], shape || undefined);
    for (const [key, shapes] of Object.entries(SHAPES_WITH))
      if (!shapes.includes(shape as ToolShape)) jobForm.set([...path, key], undefined);
  });
}

/** Puts the tool in the spindle of the 3D view, where it is first used. */
function showOnMachine(id: string): void {
  const session = liveCheck.session.value;
  if (session === undefined || session.frame.value.tool?.id === id) return;
  const { trace } = session;
  for (let sample = 0; sample < trace.count; sample = trace.nextSettingAfter(sample)) {
    const last = trace.nextSettingAfter(sample) - 1;
    const isLong = last - sample > 2 || last === trace.count - 1;
    if (trace.settingAt(sample).tool?.id === id && isLong)
      return session.seek(trace.samples.time[Math.min(last, sample + 3)]);
  }
}

/** A holder is a list of sections, the name of a shipped one, or a shipped one with sizes of its own. */
function Holder({ id }: { id: string }): VNode {
  const path = ['tools', id, 'holder'];
  const given = jobForm.get(path);
  const sections = Array.isArray(given) ? given : undefined;
  const kind = sections
    ? sections.length > 0
      ? 'sizes'
      : 'none'
    : jobForm.textAt([...path, 'type']) || jobForm.textAt(path);
  const section = { diameter: jobForm.length(40), length: jobForm.length(60) };
  const choose = (chosen: string): void => {
    const others: Partial<Record<string, unknown>> = { sizes: [section], none: [] };
    jobForm.set(path, chosen === '' ? undefined : (others[chosen] ?? { type: chosen }));
  };
  const kinds = [
    ['', jobForm.libraries.length > 0 ? "Library's" : 'Not known'],
    ['sizes', 'By its sizes'],
    ['none', 'None'],
    ...same(HOLDER_TYPES),
  ];
  return (
    <div class="fields">
      <label class="field">
        <span>Holder</span>
        <select
          aria-label={`Tool ${id} holder`}
          data-key={path.join('.')}
          value={kind}
          onChange={({ currentTarget }) => choose(currentTarget.value)}
        >
          {(kinds.some(([each]) => each === kind) ? kinds : [...kinds, [kind, kind]]).map(([each, words]) => (
            <option value={each}>{words}</option>
          ))}
        </select>
      </label>
      {jobForm.has([...path, 'type']) &&
        ['length', 'diameter', 'taper'].map((key) => <Field path={[...path, key]} />)}
      {sections?.map((_, at) => (
        <div class="fields">
          {['diameter', 'length', 'topDiameter'].map((key) => (
            <NumberField path={[...path, at, key]} />
          ))}
          <IconButton
            icon="remove"
            label={`Remove section ${at + 1} of tool ${id}'s holder`}
            onClick={() => jobForm.set([...path, at], undefined)}
          />
        </div>
      ))}
      {kind === 'sizes' && (
        <button
          type="button"
          aria-label={`Add a section to tool ${id}'s holder`}
          onClick={() => jobForm.set([...path, sections?.length ?? 0], section)}
        >
          Add a section
        </button>
      )}
    </div>
  );
}

function ToolFields({ id, tool }: { id: string; tool: Tool | undefined }): VNode {
  const path = ['tools', id];
  const shape = jobForm.textAt([...path, 'shape']) || tool?.shape;
  const ofShape = Object.entries(SHAPES_WITH).flatMap(([key, shapes]) =>
    shapes.includes(shape as ToolShape) ? key : [],
  );
  const stray = Object.keys(SHAPES_WITH).filter((key) => !jobForm.has([...path, key]));
  const usual = tool && { ...tool, shank: shankOf(tool) };
  return (
    <>
      <div class="fields">
        <ChoiceField
          path={[...path, 'shape']}
          choices={[...(jobForm.libraries.length > 0 ? [['', "Library's"] as const] : []), ...same(SHAPES)]}
          choose={(chosen) => reshape(id, chosen)}
        />
        {shape === 'laser'
          ? ['sensor', 'rate'].map((key) => <Field path={[...path, key]} />)
          : [
              ...SIZES.map((key) => <NumberField path={[...path, key]} usual={usual?.[key]} />),
              ...ofShape.map((key) => <Field key={key} path={[...path, key]} />),
            ]}
      </div>
      {shape !== 'laser' && [
        <Holder id={id} />,
        <MoreKeys path={path} except={['shape', 'holder', ...SIZES, ...ofShape, ...stray]} />,
      ]}
    </>
  );
}

function ToolEntry({ id }: { id: string }): VNode {
  const described = called.value.get(id);
  const isOwn = jobForm.has(['tools', id]);
  const tool = typedTool(id, described);
  const summary = tool && `Ø${lengthText(tool.diameter, jobForm.units.value)} ${tool.shape}`;
  const source = checkedTool(id)
    ? 'from the library'
    : described
      ? "from the program's comment"
      : 'nothing describes it';
  const remove = (): void =>
    batch(() => {
      jobForm.set(['tools', id], undefined);
      confirmGuess(`tools.${id}`);
    });
  return (
    <li class="tool" aria-label={`Tool ${id}`} data-key={`tools.${id}`} onFocusIn={() => showOnMachine(id)}>
      {tool && tool.shape !== 'laser' ? (
        <ToolDrawing tool={tool} label={`Drawing of tool ${id}: ${summary}`} />
      ) : (
        <span />
      )}
      <div>
        <h3>
          <span class="name">
            Tool {id} <span class="quiet">{[summary, !isOwn && source].filter(Boolean).join(', ')}</span>
          </span>
          {isOwn ? (
            <IconButton icon="remove" label={`Remove tool ${id}`} onClick={remove} />
          ) : (
            <button type="button" aria-label={`Describe tool ${id}`} onClick={() => describe(id)}>
              Describe
            </button>
          )}
        </h3>
        <Guess keyName={`tools.${id}`} name={`tool ${id}`} />
        {isOwn && <ToolFields id={id} tool={tool} />}
      </div>
    </li>
  );
}

export function ToolsForm(): VNode {
  const ids = new Set([...called.value.keys(), ...jobForm.keysAt(['tools'])]);
  const lists = librariesInJobUnits();
  const units = jobForm.units.value === 'inch' ? 'inches' : 'mm';
  const note = `A size with no unit in ${listOf(lists)} is read in the job's units, which are ${units}.`;
  return (
    <Card title="Tools" keyName="tools" note={lists.length > 0 ? note : undefined}>
      <ul class="tools">
        {[...ids].map((id) => (
          <ToolEntry key={id} id={id} />
        ))}
      </ul>
      <div class="actions">
        <AddByName label="Another tool" add={(id) => jobForm.has(['tools', id]) || describe(id)} />
        <TaskButton label="Advise tool lengths" work={advise} isOff={mainProgram.value === undefined} />
      </div>
      {advice.value && <AdviceTable advice={advice.value} />}
    </Card>
  );
}
