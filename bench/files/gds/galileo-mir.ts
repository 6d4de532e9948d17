import { FILES } from '../../../examples/sources/gds/mir.ts';
import type { Generated } from '../../generated.ts';
import { repeated } from '../../repeated.ts';

export const generate = (bytes: number): Generated => repeated(FILES['galileo-mir.txt'], 4, bytes);
