// A tool as the form has it now, without waiting for the server.
import { own } from '@aircut/basics';
import {
  isLength,
  toolOutlineSchema,
  usualHolder,
  usualHolderSchema,
  shankOf,
  type Tool,
  type ToolOutline,
} from '@aircut/machine';
import { withUsualLengths } from '@aircut/verify';
import { jobForm, type Path } from '../job-form.js';
import { liveCheck } from '../live-check.js';
import { keyAt } from './job-keys.js';

function inMillimetres(path: Path): unknown {
  const value = jobForm.get(path);
  if (Array.isArray(value)) return value.map((_, at) => inMillimetres([...path, at]));
  if (typeof value === 'object')
    return Object.fromEntries(jobForm.keysAt(path).map((key) => [key, inMillimetres([...path, key])]));
  return keyAt(path).forms.some(isLength) ? jobForm.millimetresAt(path) : value;
}

/** As the server last read it, with what a library and the shipped holders add. */
export const checkedTool = (id: string): ToolOutline | undefined =>
  own(liveCheck.session.value?.scene.setup?.tools, id);

/** Undefined while its sizes contradict each other. `described` is what the program's comments say of it. */
export function typedTool(id: string, described: ToolOutline | undefined): Tool | undefined {
  const path = ['tools', id];
  const checked = checkedTool(id);
  if (!jobForm.has(path))
    return (checked ?? described) && withUsualLengths((checked ?? described) as ToolOutline);
  const { holder, ...sizes } = Object(inMillimetres(path)) as Record<string, unknown>;
  const isWhole = sizes.shape !== undefined && sizes.diameter !== undefined;
  const { data: bare } = toolOutlineSchema.safeParse({ ...(!isWhole && checked), ...sizes, holder: [] });
  if (bare === undefined) return undefined;
  const { data: shipped } = usualHolderSchema.safeParse(
    typeof holder === 'string' ? { type: holder } : holder,
  );
  const sections = shipped
    ? usualHolder(shipped, shankOf(bare))
    : Array.isArray(holder)
      ? holder
      : checked?.holder;
  const { data: whole = bare } = toolOutlineSchema.safeParse({ ...bare, holder: sections });
  return withUsualLengths(whole);
}
