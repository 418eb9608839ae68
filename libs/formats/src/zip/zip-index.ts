// The index at the end of a zip. fflate reads it too, but gives neither a file's checksum nor its packed bytes.
import { strFromU8 } from 'fflate';

export interface ZipEntry {
  readonly name: string;
  /** 0 is stored, and 8 is deflated. */
  readonly method: number;
  readonly isEncrypted: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly packed: Uint8Array;
}

const SIGNS = {
  file: 0x04034b50,
  entry: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator: 0x07064b50,
};
/** In place of a figure that a Zip64 field gives. */
const SEE_ZIP64 = 0xffffffff;
const LONGEST_COMMENT = 0xffff;

/** Many packers write UTF-8 without setting its flag. */
function nameOf(bytes: Uint8Array): string {
  const name = strFromU8(bytes);
  return name.includes('\ufffd') ? strFromU8(bytes, true) : name;
}

/** Throws a `RangeError` where the index points outside the zip, or disagrees with a file's own header. */
export class ZipIndex {
  readonly count: number;
  private readonly start: number;
  private readonly view: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const last = bytes.length - 22;
    let end = last;
    while (end > last - LONGEST_COMMENT && this.long(end) !== SIGNS.end) end--;
    this.expect(this.long(end) === SIGNS.end);
    const end64 = end >= 20 && this.long(end - 20) === SIGNS.locator ? this.huge(end - 12) : undefined;
    this.expect(end64 === undefined || this.long(end64) === SIGNS.end64);
    this.count = end64 === undefined ? this.short(end + 10) : this.huge(end64 + 32);
    this.start = end64 === undefined ? this.long(end + 16) : this.huge(end64 + 48);
  }

  entries(): ZipEntry[] {
    const entries: ZipEntry[] = [];
    let at = this.start;
    while (entries.length < this.count) {
      entries.push(this.entryAt(at));
      at += 46 + this.short(at + 28) + this.short(at + 30) + this.short(at + 32);
    }
    this.expect([SIGNS.end, SIGNS.end64].includes(this.long(at)));
    // Files that share their bytes would have them inflated over and over.
    this.expect(entries.reduce((sum, { packed }) => sum + packed.length, 0) <= this.bytes.length);
    return entries;
  }

  private entryAt(at: number): ZipEntry {
    this.expect(this.long(at) === SIGNS.entry);
    const name = nameOf(this.slice(at + 46, this.short(at + 28)));
    const [size, packedSize, header] = this.figuresAt(at);
    const nameLength = this.short(header + 26);
    this.expect(this.long(header) === SIGNS.file && nameOf(this.slice(header + 30, nameLength)) === name);
    return {
      name,
      size,
      method: this.short(at + 10),
      isEncrypted: (this.short(at + 8) & 1) === 1,
      checksum: this.long(at + 16),
      packed: this.slice(header + 30 + nameLength + this.short(header + 28), packedSize),
    };
  }

  /** An entry's size, its packed size, and the place of its file's header. */
  private figuresAt(at: number): number[] {
    const figures = [24, 20, 42].map((field) => this.long(at + field));
    if (!figures.includes(SEE_ZIP64)) return figures;
    let extra = at + 46 + this.short(at + 28);
    const end = extra + this.short(at + 30);
    while (extra < end && this.short(extra) !== 1) extra += 4 + this.short(extra + 2);
    this.expect(extra < end);
    return figures.map((figure, index) => {
      const before = figures.slice(0, index).filter((other) => other === SEE_ZIP64).length;
      return figure === SEE_ZIP64 ? this.huge(extra + 4 + 8 * before) : figure;
    });
  }

  private expect(holds: boolean): void {
    if (!holds) throw new RangeError('the index of the zip is damaged');
  }

  private slice(at: number, length: number): Uint8Array {
    this.expect(at + length <= this.bytes.length);
    return this.bytes.subarray(at, at + length);
  }

  private short(at: number): number {
    return this.view.getUint16(at, true);
  }

  private long(at: number): number {
    return this.view.getUint32(at, true);
  }

  private huge(at: number): number {
    return Number(this.view.getBigUint64(at, true));
  }
}
