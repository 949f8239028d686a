/** Booting and using the machines. */
import assert from 'node:assert/strict';
import { eventually, fromCorpus, type Session, type Tests } from './session';

const MAKE_SCRIBE = `
  diskimg format scribe.dsk --type kpm-200k
  z80asm --output - "$ROOT/tests/web/scribe.asm" | diskimg sector scribe.dsk 0 1 --write -`;

async function type(user: Session, text: string): Promise<void> {
  await user.page.locator('.monitor textarea').pressSequentially(text);
}

function countColours({ page }: Session): Promise<number> {
  return page.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
    const picture = canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(picture?.data.buffer ?? new ArrayBuffer(0))).size;
  });
}

export const machineTests: Tests = {
  'machines: the demo boots with one button, in colour, in shape and with sound': async (user) => {
    await user.page.evaluate(() => {
      AudioBufferSourceNode.prototype.start = () => document.body.setAttribute('data-sounds', '');
    });
    await user.press('Boot the demo');
    await eventually(async () => assert((await countColours(user)) > 10));
    const box = await user.page.locator('canvas').boundingBox();
    assert(box && Math.abs(box.width / box.height - 4 / 3) < 0.01);
    await eventually(async () => {
      await type(user, 'a');
      assert.equal(await user.page.locator('[data-sounds]').count(), 1);
    });
    await user.press('Full speed');
    await user.see(/\b([2-9]|\d\d+) × true speed/);
    await user.press('Test');
    await user.see('It boots');
  },

  'machines: keys, buttons and pastes reach the guest, and its files the list': async (user) => {
    user.shell(MAKE_SCRIBE);
    await user.open('scribe.dsk');
    await user.press('Boot');
    await user.see('True speed');
    await type(user, 'BLÅ');
    await user.press('Ø');
    await type(user, 'Ä\n');
    await user.press('Paste');
    await user.page.getByLabel('Text to type').fill('€');
    await user.press('Type it');
    await user.see("the keyboard of kontiki has no key for '€'");
    await user.page.getByLabel('Text to type').fill('EN\r\nTO\n');
    await user.submit('Type it');
    await user.press('Disks');
    await user.seeFiles('BLÅØÆ', 'EN', 'TO');
    assert.equal(await user.warnsOnLeaving(), true);
    assert.equal(user.shell(`diskimg ls ${await user.receiveDisk()}`), 'BLÅØÆ\nEN\nTO\n');
  },

  'machines: a disk can be changed while one runs, and pause and reset work': async (user) => {
    user.shell(`${MAKE_SCRIBE}
      diskimg convert scribe.dsk other.imd`);
    await user.open('other.imd');
    await user.open('scribe.dsk');
    await user.press('Boot');
    await user.see('True speed');
    await type(user, 'LOST');
    await user.seeOnScreen(/LOST/);
    await user.press('Pause');
    await user.field('Drive A').selectOption('other.imd');
    await type(user, 'X');
    await user.seeOnScreen(/LOST$/);
    await user.press('Resume');
    await user.seeOnScreen(/LOSTX/);
    await user.press('Reset');
    await type(user, 'KEPT\n');
    await user.press('Disks');
    await user.see('kpm-200k · 1 file · unsaved');
    await user.seeFiles();
    await user.page.getByRole('button', { name: 'other.imd' }).click();
    await user.seeFiles('KEPT');
  },

  'machines: writes to an image that is only read go into a copy': async (user) => {
    user.shell(`${MAKE_SCRIBE}
      diskimg convert scribe.dsk scribe.scp`);
    await user.open('scribe.scp');
    await user.press('Boot');
    await user.see('True speed');
    await type(user, 'ONE\n');
    await user.see('in a copy, scribe.imd');
    await type(user, 'TWO\n');
    await user.press('Disks');
    await user.page.getByRole('button', { name: 'scribe.imd' }).click();
    await user.seeFiles('ONE', 'TWO');
    user.shell(`diskimg check ${await user.receiveDisk()}`);
  },

  'machines: a key is down for as long as it is held, beside another': async (user) => {
    user.shell(`diskimg format keys.dsk --type kpm-200k
      z80asm --output - "$ROOT/tests/web/keys.asm" | diskimg sector keys.dsk 0 1 --write -`);
    await user.open('keys.dsk');
    await user.press('Boot');
    await user.seeOnScreen(/0$/);
    const { keyboard } = user.page;
    await user.page.locator('.monitor textarea').focus();
    await keyboard.down('w');
    await keyboard.down('s');
    await keyboard.up('w');
    await keyboard.up('s');
    await user.seeOnScreen(/01210$/);
  },

  "machines: Test and a failed boot give testboot's verdict": async (user) => {
    user.shell('diskimg format data.dsk --type flex-40x20');
    const { reason } = JSON.parse(user.shell('testboot data.dsk --json || true')) as {
      reason: string;
    };
    await user.open('data.dsk');
    await user.press('Test');
    await user.see('It does not boot');
    await user.see(reason);
    await user.submit('Close');
    await user.press('Boot');
    await user.see(reason);
  },

  'machines: all seven start real software, with ROM dumps that are remembered': async (user) => {
    user.shell(`(cd ${fromCorpus('')} && zip -qr - roms) >roms.zip`);
    await user.give('Open files', 'roms.zip');
    await user.see(/Added \d+ ROM dumps/);
    await user.load();
    await user.press('Machine');
    await user.see('tikirom-2.03w.bin');
    for (const [machine, disk, keys, answer] of [
      ['kontiki', 'kpm/tiko401-400k.dsk', 'A\n', /a>>/],
      ['swtpc', 'flex/neil-flex283system_35tsssd.dsk', 'CAT\n', /SECTORS LEFT/],
      ['epcuf', 'flex/neil-flex283system_35tsssd.dsk', 'CAT\n', /SECTORS LEFT/],
      ['abc80', 'abc/abcdos-files-160k.dsk', 'PRINT 6*7\n', /42/],
      ['abc802', 'abc/ufd-files-640k.dsk', 'PRINT "Å";6*7\n', /Å 42/],
      ['abc806', 'abc/ufddos-system-640k.dsk', '', /\w/],
      ['ndr', '', '', /aendern/],
    ] as const) {
      const name = disk.slice(disk.indexOf('/') + 1);
      if (disk !== '') await user.give('Open disks', fromCorpus(disk));
      await user.field('Machine').selectOption(machine);
      await user.page.getByLabel(/^Drive [A0]/).selectOption(name);
      // The corpus has only some of the ABC 806's chips.
      await user.field('With the ROM dumps').setChecked(machine !== 'abc806');
      await user.press('Boot');
      await user.press('Full speed');
      await user.see(/\b([2-9]|\d\d+) × true speed/);
      await user.press('Paste');
      await user.page.getByLabel('Text to type').fill(keys);
      await user.submit('Type it');
      await user.seeOnScreen(answer);
      await user.press('Switch off');
    }
  },
};
