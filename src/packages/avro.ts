import { md5 } from '@noble/hashes/legacy';
import { sha256 } from '@noble/hashes/sha2';
import { deflateSync, inflateSync } from 'fflate/browser';
import { decompress } from 'fzstd';
import snappyjs from 'snappyjs';

// In Node, `avro.cjs` stands in for this file, and loads each package at the first call.

export const loadFflate = (): { deflateSync: typeof deflateSync; inflateSync: typeof inflateSync } => ({
  deflateSync,
  inflateSync,
});
export const loadFzstd = (): { decompress: typeof decompress } => ({ decompress });
export const loadSnappy = (): typeof snappyjs => snappyjs;
export const loadMd5 = (): typeof md5 => md5;
export const loadSha256 = (): typeof sha256 => sha256;
