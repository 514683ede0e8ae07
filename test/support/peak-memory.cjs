// For `node --require`: leaves the process's peak memory, in megabytes, in ./megabytes.txt.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');

const STATUS = '/proc/self/status';

process.on('exit', () => {
  // On Linux, `maxRSS` is never less than the parent's was.
  const kilobytes = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1]
    : process.resourceUsage().maxRSS;
  writeFileSync('megabytes.txt', String(kilobytes / 1024));
});
