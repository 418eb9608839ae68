import { capitalised } from '@aircut/basics';
import { CHARACTERISTIC_TYPES, takesKey } from '@aircut/metrology';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { IconButton } from '../../components/icon.js';
import { saveBlob } from '../../data/save-as.js';
import { isFigure } from '../entries.js';
import { unitWord } from '../figures.js';
import { Table } from '../result-parts.js';
import { entries } from './part-entries.js';
import { PlanDocument, type Written } from './plan-document.js';

const textOf = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : '';
/** Text that is no number goes into the plan as it is typed, and is refused there at its line. */
const figureOf = (text: string): unknown => (text === '' ? undefined : isFigure(text) ? Number(text) : text);

function Cell({
  label,
  value,
  isNumber,
  onChange,
}: {
  label: string;
  value: unknown;
  isNumber?: boolean;
  onChange: (text: string) => void;
}): VNode {
  const text = textOf(value);
  return (
    <input
      type="text"
      aria-label={label}
      aria-invalid={isNumber && text !== '' && typeof value !== 'number'}
      class={isNumber ? 'figure' : undefined}
      value={text}
      onChange={({ currentTarget }) => onChange(currentTarget.value.trim())}
    />
  );
}

function Pick({
  label,
  value,
  choices,
  onChange,
}: {
  label: string;
  value: string;
  choices: readonly string[];
  onChange: (value: string) => void;
}): VNode {
  return (
    <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {[...new Set([...choices, value])].map((choice) => (
        <option value={choice}>{choice || 'none'}</option>
      ))}
    </select>
  );
}

function cellsOf(plan: PlanDocument, row: Written, at: number): (VNode | string | false)[] {
  const [id, type] = [textOf(row.id), textOf(row.type)];
  const {
    tolerance,
    upper = tolerance,
    lower = typeof tolerance === 'number' ? -tolerance : undefined,
  } = row;
  const change = (changes: Written): void => plan.change(['characteristics', at], changes);
  const figure = (name: string, value: unknown, changes: (figure: unknown) => Written): VNode => (
    <Cell
      label={`${name} of ${id}`}
      value={value}
      isNumber
      onChange={(text) => change(changes(figureOf(text)))}
    />
  );
  const isSize = takesKey(type, 'nominal');
  const hasDatums = takesKey(type, 'datums') && (!isSize || row.datums !== undefined);
  return [
    <Cell label={`Number of ${id}`} value={row.id} onChange={(text) => change({ id: figureOf(text) })} />,
    capitalised(type),
    [row.from, row.feature].map(textOf).filter(Boolean).join(' to '),
    isSize && figure('Nominal', row.nominal, (nominal) => ({ nominal })),
    isSize
      ? figure('Upper limit', upper, (typed) => ({ upper: typed, lower, tolerance: undefined }))
      : figure('Zone', tolerance, (typed) => ({ tolerance: typed })),
    isSize && figure('Lower limit', lower, (typed) => ({ upper, lower: typed, tolerance: undefined })),
    hasDatums && (
      <Cell
        label={`Datums of ${id}`}
        value={[row.datums ?? []].flat().map(textOf).join(' ')}
        onChange={(text) => change({ datums: text === '' ? undefined : text.split(/[\s,|]+/) })}
      />
    ),
    takesKey(type, 'modifier') && (
      <Pick
        label={`Modifier of ${id}`}
        value={textOf(row.modifier)}
        choices={['', 'mmc', 'lmc']}
        onChange={(modifier) => change({ modifier: modifier || undefined })}
      />
    ),
    <Cell
      label={`Reason to waive ${id}`}
      value={row.waive}
      onChange={(waive) => change({ waive: waive || undefined })}
    />,
    <IconButton icon="remove" label={`Remove characteristic ${id}`} onClick={() => plan.remove(at)} />,
  ];
}

/** The new one has no tolerance, so the plan is refused until it gets the drawing's. */
function NewCharacteristic({ plan, features }: { plan: PlanDocument; features: readonly string[] }): VNode {
  const [{ type, feature, from }, setChoice] = useState<Record<'type' | 'feature' | 'from', string>>({
    type: CHARACTERISTIC_TYPES[0],
    feature: features[0],
    from: features[0],
  });
  const choose = (key: string) => (value: string) => setChoice({ type, feature, from, [key]: value });
  return (
    <div class="actions">
      <Pick label="Type to add" value={type} choices={CHARACTERISTIC_TYPES} onChange={choose('type')} />
      {type === 'distance' && [
        'from',
        <Pick label="Feature to measure from" value={from} choices={features} onChange={choose('from')} />,
      ]}
      {type === 'distance' ? 'to' : 'of'}
      <Pick label="Feature to measure" value={feature} choices={features} onChange={choose('feature')} />
      <button type="button" onClick={() => plan.add({ type, feature, ...(type === 'distance' && { from }) })}>
        Add a characteristic
      </button>
    </div>
  );
}

function featureCells({ id, centre, diameter, length, width }: Written): string[] {
  const size =
    diameter === undefined
      ? `${textOf(length)} × ${textOf(width)}`
      : `Ø${textOf(diameter)} × ${textOf(length)}`;
  return [textOf(id), size, [centre].flat().map(textOf).join(', ')];
}

/** Makes the plan that the form holds match the drawing. */
export function PlanEditor(): VNode | null {
  const plan = useMemo(() => PlanDocument.of(entries), [entries.filesOf('plan').at(0)]);
  if (plan === undefined) return null;
  const features = plan.features.map(({ id }) => textOf(id));
  const unit = unitWord(plan.units);
  return (
    <section class="card result plan-editor" aria-label="Plan">
      <h3>
        <span class="name">{plan.file.name}</span>
        <button type="button" onClick={() => saveBlob(plan.file, plan.file.name)}>
          Save the plan
        </button>
      </h3>
      <label class="switch">
        <input
          type="checkbox"
          checked={!plan.isDraft}
          onChange={() => plan.change([], { draft: !plan.isDraft || undefined })}
        />
        These datums and tolerances are the drawing's
      </label>
      <div class="actions">
        {[...new Set([...Object.keys(plan.datums), 'A', 'B', 'C'])].map((letter) => (
          <span>
            Datum {letter}{' '}
            <Pick
              label={`Datum ${letter}`}
              value={textOf(plan.datums[letter])}
              choices={['', ...features]}
              onChange={(feature) => plan.change(['datums'], { [letter]: feature || undefined })}
            />
          </span>
        ))}
      </div>
      <Table
        caption={`Characteristics to measure, in ${unit}. Limits are deviations from the nominal.`}
        headings={[
          'No.',
          'Type',
          'Feature',
          'Nominal',
          'Upper, or zone',
          'Lower',
          'Datums',
          'Modifier',
          'Waived because',
          'Remove',
        ]}
        rows={plan.characteristics.map((row, at) => cellsOf(plan, row, at))}
      />
      {features.length > 0 && <NewCharacteristic plan={plan} features={features} />}
      <Table
        caption={`Features, in ${unit}`}
        headings={['Feature', 'Size', 'Middle']}
        rows={plan.features.map(featureCells)}
      />
    </section>
  );
}
