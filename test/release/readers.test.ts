import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatById } from '../../shared/formats/registry.ts';
import { parse } from '../../shared/library/index.ts';

// The examples of commit abdb8c0, each with a checksum of the events that it gave there.
const readings = JSON.parse(readFileSync('test/release/v1/readings.json', 'utf8'));

test.each(Object.keys(readings))(
  '%s is accepted, and gives other events only under a higher revision',
  async (name) => {
    const { format, revision, sha256, gzip } = readings[name];
    const hash = createHash('sha256');
    for await (const event of parse(gunzipSync(Buffer.from(gzip, 'base64')), { name })) {
      expect(event.data.file.format).toBe(format);
      hash.update(JSON.stringify(event));
    }
    const isSame = hash.digest('hex') === sha256;
    expect(formatById(format).revision).toBeGreaterThanOrEqual(isSame ? revision : revision + 1);
  },
);
