import { ELEVEN, THREE } from '../support/texts.js';

export const MINE = {
  'mine/samples/1.in': ELEVEN.replaceAll('\n', '\r\n'),
  'mine/samples/1.out': '11',
  'mine/Größe: "2".txt': THREE.replaceAll(' ', ', '),
};
