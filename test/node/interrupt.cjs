// Preloaded into a program, this sends it a signal at one point among its calls that change files in a folder.
// A point lies before each call. A write has a second one in its middle, at the end of a page, where SIGKILL can stop it.
const fs = require('node:fs');

const { FOLDER, POINT, SIGNAL } = process.env;
const PAGE = 4096;
const { writeSync } = fs;
const descriptors = new Set();
let count = 0;

const isDue = () => ++count === Number(POINT);
const interrupt = () => process.kill(process.pid, SIGNAL);
const concerns = (file) => descriptors.has(file) || String(file).startsWith(FOLDER);

const CALLS = 'open write appendFile writeFile fsync ftruncate rename unlink rm mkdir rmdir chmod fchmod';
for (const name of CALLS.split(' ').flatMap((call) => [call, `${call}Sync`])) {
  const real = fs[name];
  const wrapped = (file, ...rest) => {
    if (!concerns(file)) return real(file, ...rest);
    const onlyReads = name.startsWith('open') && (rest[0] === 'r' || typeof rest[0] === 'number');
    if (!onlyReads && isDue()) interrupt();
    if (/^write(Sync)?$/.test(name) && SIGNAL === 'SIGKILL') {
      const [bytes, offset, length, given] = rest;
      const position = typeof given === 'number' ? given : fs.fstatSync(file).size;
      const part = Math.floor((position + length / 2) / PAGE) * PAGE - position;
      if (part > 0 && isDue()) {
        writeSync(file, bytes, offset, part, position);
        interrupt();
      }
    }
    const result = real(file, ...rest);
    if (name === 'openSync') descriptors.add(result);
    return result;
  };
  fs[name] = Object.defineProperties(wrapped, Object.getOwnPropertyDescriptors(real));
}

const { closeSync } = fs;
fs.closeSync = (descriptor) => {
  descriptors.delete(descriptor);
  closeSync(descriptor);
};

process.on('exit', () => {
  if (count < Number(POINT)) console.log('past the last point');
});
