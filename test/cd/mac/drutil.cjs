// Stands in for macOS's drutil, and refuses any word that it does not know. DRUTIL_FOLDER holds
// the drive: its disc is disc.cue, or a blank if there is none. DRUTIL_FAULT names a mishap.
const fs = require('node:fs');
const { join } = require('node:path');

const { DRUTIL_FOLDER: folder, DRUTIL_FAULT: fault } = process.env;
const at = (name) => join(folder, name);
const words = process.argv.slice(2);
const HEADING = ' Vendor   Product           Rev \n HL-DT-ST DVDRW  GX50N      RP09\n';
const FLAGS = /^-((no)?(test|appendable|verify|erase)|eject|mount)$/;

function refuse(message) {
  console.error(message);
  process.exit(1);
}

function status() {
  if (fs.existsSync(at('ejected'))) return '           Type: No Media Inserted';
  const isBlank = !fs.existsSync(at('disc.cue'));
  return `           Type: CD-RW                Name: ${at('disk4')}
   Write Speeds: 4x, 10x
     Space Free:   ${isBlank ? '79:57:69         blocks:   359844' : '00:00:00         blocks:        0'} / 736.96MB / 702.82MiB
    Writability: ${isBlank ? 'appendable, blank, erasable, overwritable' : 'erasable'}`;
}

function burn(options) {
  const sheetPath = options.pop();
  const flags = options
    .join(' ')
    .replace(/ ?-speed \d+/, '')
    .split(' ');
  if (!flags.every((flag) => FLAGS.test(flag))) refuse(`Unknown option in ${flags}`);
  if (fs.existsSync(at('disc.cue')) && !flags.includes('-erase')) refuse('The disc is not blank.');
  const sheet = fs.readFileSync(sheetPath, 'utf8');
  const audio = fs.readFileSync(/^FILE "(.*)" BINARY$/m.exec(sheet)[1]);
  process.stdout.write(`Burning Image to Disc: ${sheetPath}\n|\b/\b-\b\r`);
  if (fault === 'failure') return console.log('Burn failed: The device failed to calibrate.');
  if (fault === 'endless') {
    process.on('SIGINT', () => {
      fs.writeFileSync(at('interrupted'), '');
      process.exit(130);
    });
    console.log('[********            ] 40%');
    return setTimeout(() => undefined, 60_000);
  }
  if (!flags.includes('-test')) {
    if (fault === 'mar') audio.fill(0, 700 * 2352, 701 * 2352);
    const dropped = fault === 'bare' ? /^ *(CDTEXTFILE|TITLE|PERFORMER|ISRC) .*\n/gm : /^$/;
    if (fs.existsSync('disc.cdt')) fs.copyFileSync('disc.cdt', at('disc.cdt'));
    fs.writeFileSync(at('disc.bin'), audio);
    fs.writeFileSync(at('disc.cue'), sheet.replace(dropped, ''));
  }
  if (!flags.includes('-mount')) fs.writeFileSync(at('ejected'), '');
  console.log('Burn completed.');
}

fs.appendFileSync(at('calls'), `${words.join(' ')}\n`);
if (words[0] === 'list') {
  console.log('   Vendor   Product           Rev   Bus       SupportLevel');
  console.log('1  HL-DT-ST DVDRW  GX50N      RP09  USB       Unsupported\n');
} else {
  const [option, number, verb, ...rest] = words;
  if (option !== '-drive' || number !== '1') refuse('No such drive.');
  if (verb === 'status') console.log(`${HEADING}\n${status()}\n`);
  else if (verb === 'info') {
    console.log(`${HEADING}
   Interconnect: USB
   SupportLevel: Unsupported
       CD-Write: -R, -RW, BUFE, CDText, ${fault === 'noTest' ? '' : 'Test, '}IndexPts, ISRC
      DVD-Write: -R, -RW, BUFE, Test
     Strategies: CD-TAO, CD-SAO, CD-Raw, DVD-DAO`);
  } else if (verb === 'burn') burn(rest);
  else if (verb === 'eject') fs.writeFileSync(at('ejected'), '');
  else if (verb === 'erase' && /^(quick|full)$/.test(rest.join())) fs.rmSync(at('disc.cue'));
  else refuse(`Unknown command ${verb}`);
}
