import { round } from '@aircut/basics';
import type { MachineListing } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useRoute } from '../data/hooks.js';
import { fileName } from '../format.js';
import { linkTo } from '../router.js';
import { RunField } from '../runs/run-field.js';
import { jobForm } from '../verify/job-form.js';
import { isFigure, type Entries } from './entries.js';
import {
  isInUnits,
  keysOf,
  type Choice,
  type ChoiceField,
  type Field,
  type FilesField,
  type NumberField,
} from './field.js';
import { unitName } from './figures.js';
import { FileSlot } from './file-slot.js';
import { scaleOf } from './request.js';

interface Props<Kind = Field> {
  field: Kind;
  entries: Entries;
  units: 'mm' | 'inch';
}

function Numbers({ field, entries, units }: Props<NumberField>): VNode {
  const { label, unit, usual, parts } = field;
  const unitText = unit === 'length' ? unitName(units) : unit === 'feed' ? `${unitName(units)}/min` : unit;
  const title = unitText === undefined ? label : `${label}, ${unitText}`;
  const placeholder = typeof usual === 'number' ? String(round(usual / scaleOf(field, units), 4)) : usual;
  const inputs = keysOf(field).map((key, at) => {
    const text = entries.text(key);
    return (
      <input
        type="text"
        aria-label={parts && `${title}, ${parts[at]}`}
        aria-invalid={text.trim() !== '' && !isFigure(text.trim())}
        placeholder={parts?.[at] ?? placeholder}
        value={text}
        onInput={({ currentTarget }) =>
          entries.set({ [key]: currentTarget.value, ...(isInUnits(field) && { lengths: units }) })
        }
      />
    );
  });
  const Wrapper = parts ? 'div' : 'label';
  return (
    <Wrapper>
      <span class="label">{title}</span>
      <span class="figures">{inputs}</span>
    </Wrapper>
  );
}

function Select({ field, entries, choices }: Props<ChoiceField> & { choices: readonly Choice[] }): VNode {
  return (
    <label>
      <span class="label">{field.label}</span>
      <select
        aria-label={field.label}
        value={entries.valueOf(field)}
        onChange={({ currentTarget }) => entries.set({ [field.key]: currentTarget.value })}
      >
        {choices.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

function MachineSelect(props: Props<ChoiceField>): VNode {
  const shipped = useRoute<{ machines: MachineListing[] }>('machines').value?.machines ?? [];
  const [first, ...rest] = props.field.choices;
  return (
    <Select {...props} choices={[first, ...shipped.map(({ id, name }): Choice => [id, name]), ...rest]} />
  );
}

/** Radio buttons, or check boxes whose values are kept with commas between them. */
function Options({ field, entries, choices }: Props & { choices: readonly Choice[] }): VNode {
  const isRadio = field.kind === 'choice';
  const chosen = entries.valueOf(field).split(',');
  const toggled = (value: string): string =>
    choices.flatMap(([each]) => (chosen.includes(each) !== (each === value) ? each : [])).join();
  return (
    <fieldset class="options">
      <legend class="label">{field.label}</legend>
      {choices.map(([value, text]) => (
        <label>
          <input
            type={isRadio ? 'radio' : 'checkbox'}
            name={field.key}
            checked={chosen.includes(value)}
            onChange={() => entries.set({ [field.key]: isRadio ? value : toggled(value) })}
          />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

function SetupJob(): VNode {
  const named = (path: string[]): string | undefined => {
    const value = jobForm.get(path);
    return typeof value === 'string' ? fileName(value) : undefined;
  };
  const [program, part] = [named(['program']), named(['part', 'mesh'])];
  const facts = [named(['machine']), program ?? 'no program', part && `part ${part}`].filter(Boolean);
  return (
    <p class="setup-job">
      {jobForm.jobName.value}: {facts.join(', ')}. <a href={linkTo('verify')}>Change the setup</a>
    </p>
  );
}

function Control(props: Props & { onChoose: (files: File[], field: FilesField) => void }): VNode {
  const { field, entries } = props;
  const value = entries.valueOf(field);
  const set = (text: string): void => entries.set({ [field.key]: text });
  switch (field.kind) {
    case 'number':
      return <Numbers {...props} field={field} />;
    case 'files':
      return <FileSlot {...props} field={field} />;
    case 'choice':
      if (field.isRadio) return <Options {...props} choices={field.choices} />;
      if (field.listsMachines) return <MachineSelect {...props} field={field} />;
      return <Select {...props} field={field} choices={field.choices} />;
    case 'checks':
      return <Options {...props} choices={field.choices} />;
    case 'run':
      return <RunField label={field.label} run={value} onChoose={set} />;
    case 'setup':
      return <SetupJob />;
    case 'switch':
      return (
        <label class="switch">
          <input type="checkbox" checked={value !== ''} onChange={() => set(value === '' ? 'on' : '')} />
          {field.label}
        </label>
      );
    default:
      return (
        <label>
          <span class="label">{field.label}</span>
          <input
            type="text"
            placeholder={field.usual}
            value={value}
            onInput={({ currentTarget }) => set(currentTarget.value)}
          />
        </label>
      );
  }
}

export function FieldControl(props: Parameters<typeof Control>[0]): VNode {
  const { field } = props;
  const isNarrow =
    field.kind === 'text' ||
    (field.kind === 'number' && !field.parts) ||
    (field.kind === 'choice' && !field.isRadio);
  return (
    <div class={isNarrow && field.hint === undefined ? 'entry' : 'entry wide'}>
      <Control {...props} />
      {field.hint !== undefined && <p class="hint">{field.hint}</p>}
    </div>
  );
}
