import { visible } from '../../../base/quoting.ts';
import { paint } from './paint.ts';

export interface Column<Item> {
  title: string;
  cell(item: Item): string | number | undefined;
  right?: boolean;
}

/**
 * Formats a title line and a line per item, leaving out empty columns. The last column is not padded, so names go
 * there: the width of non-Latin text on a terminal is unknown.
 */
export function formatColumns<Item>(items: Item[], columns: Column<Item>[]): string[] {
  const filled = columns.flatMap(({ title, cell, right }, index) => {
    const cells = [title, ...items.map((item) => visible(String(cell(item) ?? '')))];
    if (index === columns.length - 1) return [cells];
    if (cells.slice(1).every((text) => text === '')) return [];
    const width = cells.reduce((most, text) => Math.max(most, text.length), 0);
    return [cells.map((text) => paint(right ? text.padStart(width) : text.padEnd(width)))];
  });
  return filled[0].map((_, row) => filled.map((cells) => cells[row]).join('  '));
}
