// The form's controls. Each edits one key of the job, and takes its name, unit and hint from the schema.
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { faultyKey } from '../job-problem.js';
import { jobForm, type Path } from '../job-form.js';
import { keyAt, labelOf, nameOf, unitOf } from './job-keys.js';

export interface FieldProps {
  path: Path;
  /** In place of the key's own. With '', only a screen reader is told its name. */
  label?: string;
}
export type Choice = readonly [value: string, label: string];

export const same = (values: readonly unknown[]): Choice[] =>
  values.map((value) => [String(value), String(value)]);

/** What every control has, so that it can be named, and found from a mistake in its key. */
function attributesOf(path: Path): object {
  const key = path.join('.');
  return {
    'aria-label': nameOf(path),
    'data-key': key,
    'aria-invalid': faultyKey.value === key || undefined,
  };
}

function Caption({ path, label = labelOf(path) }: FieldProps): VNode | null {
  const unit = unitOf(path);
  return label === '' ? null : <span>{unit === undefined ? label : `${label} (${unit})`}</span>;
}

function Labelled({ children, ...field }: FieldProps & { children: ComponentChildren }): VNode {
  return (
    <label class="field" title={keyAt(field.path).description}>
      <Caption {...field} />
      {children}
    </label>
  );
}

/** It changes the job at each keystroke, and shows what was typed until the focus leaves. */
function TypedField({
  kind,
  placeholder,
  store,
  ...field
}: FieldProps & { kind?: string; placeholder?: string; store: (text: string) => void }): VNode {
  const [typed, setTyped] = useState<{ text: string; yaml: string }>();
  const { path } = field;
  return (
    <Labelled {...field}>
      <input
        type="text"
        class={kind}
        {...attributesOf(path)}
        value={typed?.yaml === jobForm.yaml.value ? typed.text : jobForm.textAt(path)}
        placeholder={placeholder}
        spellcheck={false}
        autocomplete="off"
        onInput={({ currentTarget: { value: text } }) => {
          jobForm.type(path.join('.'), () => store(text.trim()));
          setTyped({ text, yaml: jobForm.yaml.value });
        }}
        onBlur={() => {
          setTyped(undefined);
          jobForm.endTyping();
        }}
      />
    </Labelled>
  );
}

/** Other text, such as `1/4 in`, goes into the job as it is typed, and is checked there. */
const figureOf = (text: string): number | string =>
  /^[-+]?(?:\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : text;

/** `usual` is what holds if the key is left out, in mm if it is a length. */
export function NumberField({ usual, ...field }: FieldProps & { usual?: unknown }): VNode {
  const { path } = field;
  const shown = usual ?? keyAt(path).usual;
  const isLength = /^(?:mm|in)$/.test(unitOf(path) ?? '');
  const store = (text: string): void => {
    const [above, at] = [path.slice(0, -1), path[path.length - 1]];
    if (typeof at !== 'number') return jobForm.set(path, text === '' ? undefined : figureOf(text));
    // A figure cannot be left out of its list, so an empty one is zero.
    const figure = text === '' ? 0 : figureOf(text);
    if (Array.isArray(jobForm.get(above))) return jobForm.set(path, figure);
    const { forms, usual: start } = keyAt(above);
    const tuple = forms.find((form) => form.type === 'tuple');
    const figures: unknown[] = Array.isArray(start) ? start : (tuple?.items.map(() => 0) ?? [0]);
    jobForm.set(above, figures.with(at, figure));
  };
  const placeholder =
    typeof shown === 'number' ? String(isLength ? jobForm.length(shown) : shown) : undefined;
  return <TypedField {...field} kind="figure" placeholder={placeholder} store={store} />;
}

export function TextField(field: FieldProps): VNode {
  const whenEmpty = typeof field.path.at(-1) === 'number' ? '' : undefined;
  return <TypedField {...field} store={(text) => jobForm.set(field.path, text || whenEmpty)} />;
}

export function SwitchField({ path, label = labelOf(path) }: FieldProps): VNode {
  return (
    <label class="switch" title={keyAt(path).description}>
      <input
        type="checkbox"
        data-key={path.join('.')}
        checked={jobForm.get(path) === true}
        onChange={({ currentTarget }) => jobForm.set(path, currentTarget.checked || undefined)}
      />
      {label}
    </label>
  );
}

/** The value '' leaves the key out. */
export function ChoiceField({
  choices,
  choose,
  ...field
}: FieldProps & { choices: readonly Choice[]; choose?: (value: string) => void }): VNode {
  const { path } = field;
  const value = jobForm.textAt(path);
  const all = choices.some(([choice]) => choice === value) ? choices : [[value, value], ...choices];
  return (
    <Labelled {...field}>
      <select
        {...attributesOf(path)}
        value={value}
        onChange={({ currentTarget: { value: chosen } }) =>
          choose ? choose(chosen) : jobForm.set(path, chosen || undefined)
        }
      >
        {all.map(([choice, text]) => (
          <option value={choice}>{text}</option>
        ))}
      </select>
    </Labelled>
  );
}

export function PointField({ count = 3, ...field }: FieldProps & { count?: number }): VNode {
  const { usual, description } = keyAt(field.path);
  return (
    <div class="point" title={description} data-key={field.path.join('.')}>
      <Caption {...field} />
      <div>
        {Array.from({ length: count }, (_, axis) => (
          <span data-axis-name={'XYZ'[axis]}>
            <NumberField
              path={[...field.path, axis]}
              label=""
              usual={(usual as unknown[] | undefined)?.[axis]}
            />
          </span>
        ))}
      </div>
    </div>
  );
}
