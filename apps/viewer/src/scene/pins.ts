import { clamp } from '@aircut/basics';
import type { Camera, Object3D, Vector3 } from 'three';

/** Pixels from a mark to its label, and from a label to the edge of the view. */
const [BESIDE, EDGE] = [13, 4];

/** A label stands above its mark and to the right, unless there is no room for it there. */
function placeLabel(label: HTMLElement, x: number, y: number, host: Element): void {
  const { clientWidth, clientHeight } = host;
  const tools = host.parentElement?.querySelector<HTMLElement>('.view-tools');
  const highest = EDGE + (tools ? tools.offsetTop + tools.offsetHeight : 0);
  const { offsetWidth: width, offsetHeight: height } = label;
  const left = x + BESIDE + width + EDGE > clientWidth ? x - BESIDE - width : x + BESIDE;
  const top = y - BESIDE - height < highest ? y + BESIDE : y - BESIDE - height;
  const across = clamp(left, EDGE, Math.max(EDGE, clientWidth - width - EDGE)) - x;
  const down = clamp(top, highest, Math.max(highest, clientHeight - height - EDGE)) - y;
  label.style.translate = `${across}px ${down}px`;
}

/** Elements of the page that follow points of the 3D view. The first child of each, if it has one, is its label. */
export class Pins {
  private readonly places = new Map<HTMLElement, { point: Vector3 | undefined; frame: Object3D }>();
  private isDisposed = false;

  constructor(private readonly host: HTMLElement) {}

  /** Without a point the element is hidden. */
  set(element: HTMLElement, point: Vector3 | undefined, frame: Object3D): void {
    if (this.isDisposed) return;
    if (!this.places.has(element)) this.host.append(Object.assign(element, { hidden: true }));
    this.places.set(element, { point, frame });
  }

  place(camera: Camera): void {
    const { host } = this;
    for (const [element, { point, frame }] of this.places) {
      const place = point && frame.localToWorld(point.clone()).project(camera);
      element.hidden = place === undefined || !place.toArray().every((part) => Math.abs(part) <= 1);
      if (place === undefined || element.hidden) continue;
      const [x, y] = [((1 + place.x) * host.clientWidth) / 2, ((1 - place.y) * host.clientHeight) / 2];
      Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
      if (element.firstElementChild instanceof HTMLElement) placeLabel(element.firstElementChild, x, y, host);
    }
  }

  dispose(): void {
    this.isDisposed = true;
    for (const element of this.places.keys()) element.remove();
  }
}
