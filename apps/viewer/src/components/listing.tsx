import { clamp } from '@aircut/basics';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ProgramText } from '../data/program-text.js';
import { fileName } from '../format.js';
import { Icon } from './icon.js';

const ROW = 19;
/** Browsers cap an element's height. Past this, a pixel of scrolling stands for more than a pixel of text. */
const TALLEST = 8_000_000;

interface Props {
  program: ProgramText;
  /** Given for a program that grows, so that it is drawn again. */
  lineCount?: number;
  current: number;
  marks: ReadonlyMap<number, 'error' | 'warning'>;
  onPick?: (line: number) => void;
  /** In a comparison, whether a line differs from the other program's. */
  isChanged?: (line: number) => boolean;
  /** Starts the ids of its rows, which must differ between two listings on a page. */
  idPrefix?: string;
}

function coloured(text: string): (VNode | string)[] {
  return text.split(/(\([^)]*\)?|;.*|(?:^|\s)#\s.*|(?<![A-Z_])[GM]\d+\.?\d*|^N\d+)/i).map((part, index) => {
    if (index % 2 === 0) return part;
    return <span class={/^[GM]/i.test(part) ? 'code' : 'comment'}>{part}</span>;
  });
}

/** Draws only the rows in sight, so its cost does not depend on the program's length. */
export function Listing({
  program,
  lineCount = program.lineCount,
  current,
  marks,
  onPick,
  isChanged,
  idPrefix = 'line',
}: Props): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const [{ top, height }, setView] = useState({ top: 0, height: 0 });
  const fullHeight = Math.min(TALLEST, lineCount * ROW);
  const stretch = lineCount * ROW > TALLEST ? (lineCount * ROW - height) / (TALLEST - height) : 1;
  const measure = (): void =>
    setView({ top: scroller.current?.scrollTop ?? 0, height: scroller.current?.clientHeight ?? 0 });

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(scroller.current as Element);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    const place = (current - 1) * ROW - element.scrollTop * stretch;
    if (place < ROW || place > element.clientHeight - 3 * ROW)
      element.scrollTop = ((current - 1) * ROW - element.clientHeight / 3) / stretch;
    measure();
  }, [current, program, stretch]);

  const first = Math.floor((top * stretch) / ROW);
  const lines = Array.from(
    { length: clamp(lineCount - first, 0, Math.ceil(height / ROW) + 1) },
    (_, row) => first + row + 1,
  );
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20 }[event.key];
    if (step === undefined || onPick === undefined) return;
    event.preventDefault();
    onPick(clamp(current + step, 1, lineCount));
  };
  return (
    <div
      class="listing"
      ref={scroller}
      onScroll={measure}
      onKeyDown={onKeyDown}
      tabIndex={0}
      role="listbox"
      aria-label={`Lines of ${fileName(program.name)}`}
      aria-activedescendant={lines.includes(current) ? `${idPrefix}-${current}` : undefined}
    >
      <div style={{ height: `${fullHeight}px`, '--digits': String(lineCount).length }}>
        <div style={{ transform: `translateY(${top - top * stretch + first * ROW}px)` }}>
          {lines.map((line) => {
            const mark = marks.get(line);
            const change = isChanged?.(line) ? 'changed' : undefined;
            return (
              <div
                id={`${idPrefix}-${line}`}
                class={`row ${mark ?? ''} ${change ?? ''}`}
                role="option"
                aria-selected={line === current}
                onClick={() => onPick?.(line)}
              >
                <span class="mark" title={mark ?? change}>
                  {mark ? <Icon name={mark} /> : change && '≠'}
                </span>
                <span class="number">{line}</span>
                <span class="text">{coloured(program.line(line))}</span>
              </div>
            );
          })}
        </div>
      </div>
    </div>
  );
}
