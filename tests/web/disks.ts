/** Opening, reading, changing and downloading disks. The programs check every download. */
import assert from 'node:assert/strict';
import { fromCorpus, type Session, type Tests } from './session';

const MAKE_DISK = `
  printf 'Hej på dig\\n<img src=x onerror=alert(1)>\\n' >note.txt
  seq 3000 >numbers.dat
  diskimg format work.dsk --type flex-40x20 --label WORK
  diskimg put work.dsk note.txt --text --charset se
  diskimg put work.dsk numbers.dat
  diskimg put work.dsk "$ROOT/examples/hello.s19" --program`;
const FILES = ['NOTE.TXT', 'NUMBERS.DAT', 'HELLO.CMD'];

async function seeAsShowDoes(user: Session, image: string, name: string): Promise<void> {
  await user.press(name);
  const text = user.page.getByRole('region', { name }).locator('pre:not(:empty)');
  assert.equal(await text.textContent(), user.shell(`diskimg show '${image}' '${name}'`));
}

export const diskTests: Tests = {
  'disks: shows files as show does, and gives them singly or in a zip': async (user) => {
    user.shell(MAKE_DISK);
    await user.open('work.dsk');
    await user.seeFiles(...FILES);
    await user.see('flex-40x20');
    for (const name of FILES) await seeAsShowDoes(user, 'work.dsk', name);
    await user.press('NOTE.TXT');
    await user.see('<img src=x');
    assert.equal(await user.page.locator('img').count(), 0);

    user.shell(`unzip -q ${await user.receive('Download all')} -d page
      diskimg get work.dsk -C programs && diff -r page programs`);
    user.shell(`cmp ${await user.receive('File')} programs/NOTE.TXT`);
    assert.equal(await user.warnsOnLeaving(), false);

    await user.press('Sector map');
    await user.field('Sector map').press('ArrowRight');
    await user.field('Sector map').press('ArrowRight');
    await user.see('Cylinder 1, side 0, sector 1: NOTE.TXT');
  },

  'disks: makes one, adds, renames, deletes and undoes': async (user) => {
    user.write('brev.txt', 'Blåbærsyltetøy\n');
    user.write(
      'a name too long.bin',
      new Uint8Array(1280).map((_, at) => at * 7),
    );
    await user.press('New disk');
    await user.field('Type').selectOption('kpm-400k');
    await user.submit('Make the disk');
    assert.equal(await user.warnsOnLeaving(), true);

    await user.give('Add files', 'brev.txt');
    await user.field('Store them').selectOption('text');
    await user.submit('Add');
    await user.give('Add files', 'a name too long.bin');
    await user.field('Store them').waitFor();
    await user.press('Add');
    await user.page.locator('dialog [role=alert]').waitFor();
    await user.field('Name for a name too long.bin').fill('brev.txt');
    await user.press('Add');
    await user.page.getByRole('button', { name: 'Replace' }).waitFor();
    await user.field('Name for a name too long.bin').fill('data.bin');
    await user.submit('Add');

    await user.field('Tick DATA.BIN').check();
    await user.press('Rename');
    await user.field('New name').fill('rå.bin');
    await user.submit('Rename');
    await user.field('Tick BREV.TXT').check();
    await user.press('Delete');
    await user.seeFiles('RÅ.BIN');
    assert.equal(user.shell(`diskimg ls ${await user.receiveDisk('imd')}`), 'RÅ.BIN\n');
    await user.press('Undo');
    await user.seeFiles('BREV.TXT', 'RÅ.BIN');

    const disk = await user.receiveDisk();
    user.shell(`diskimg check ${disk}
      diskimg cat ${disk} brev.txt --text | cmp - brev.txt
      diskimg cat ${disk} rå.bin | cmp - 'a name too long.bin'`);
    assert.equal(await user.warnsOnLeaving(), false);
  },

  'disks: reads and writes national letters in the chosen character set': async (user) => {
    user.shell(`${MAKE_DISK}
      echo Räksmörgås >mat.txt`);
    await user.open('work.dsk');
    await user.press('NOTE.TXT');
    await user.see('Hej p} dig');
    await user.field('Letters').selectOption('Swedish');
    await user.see('Hej på dig');
    await user.give('Add files', 'mat.txt');
    await user.field('Store them').selectOption('text');
    await user.submit('Add');
    user.shell(
      `diskimg cat ${await user.receiveDisk()} mat.txt --text --charset se | cmp - mat.txt`,
    );
  },

  'disks: downloads in every container that the library writes': async (user) => {
    user.shell(MAKE_DISK);
    await user.open('work.dsk');
    await user.press('Download disk');
    const extensions = await user.page
      .locator('dialog option:not([value=""])')
      .evaluateAll((options) => options.map((option) => option.getAttribute('value') ?? ''));
    await user.submit('Cancel');
    for (const usual of ['dsk', 'imd', 'edsk', 'flx', 'hfe', 'scp'])
      assert(extensions.includes(usual));
    for (const extension of extensions) {
      const disk = await user.receiveDisk(extension);
      user.shell(`diskimg convert work.dsk ours.${extension} && diskimg diff ours.${extension} ${disk}
        [[ $(diskimg info ours.${extension} | tail -n +2 | grep -v comment) == $(diskimg info ${disk} | tail -n +2 | grep -v comment) ]]`);
    }
  },

  'disks: opens dropped zip and gzip files, and changes a copy of flux': async (user) => {
    user.shell(`${MAKE_DISK}
      diskimg convert work.dsk capture.scp && gzip -1 capture.scp
      zip -q -0 all.zip capture.scp.gz work.dsk note.txt`);
    await user.page.evaluate((base64) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(
        new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], 'all.zip'),
      );
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    }, user.read('all.zip').toString('base64'));
    await user.see('all.zip/note.txt');
    await user.seeFiles(...FILES);
    assert.deepEqual(await user.page.locator('aside strong').allTextContents(), [
      'capture.scp',
      'work.dsk',
    ]);

    await user.field('Tick NOTE.TXT').check();
    await user.press('Delete');
    await user.see('scp images are read-only');
    await user.press('Change a copy');
    await user.seeFiles('NUMBERS.DAT', 'HELLO.CMD');
    assert.equal(await user.receiveDisk(), 'got/capture.imd');
    user.shell(
      'diskimg cat got/capture.imd numbers.dat | cmp - <(diskimg cat work.dsk numbers.dat)',
    );
  },

  'disks: tells of damage in the words of check, and repairs as check does': async (user) => {
    user.shell(`${MAKE_DISK}
      head -c 256 /dev/zero | diskimg sector work.dsk 1 5 --write -`);
    const { findings } = JSON.parse(user.shell('diskimg check work.dsk --json || true')) as {
      findings: { message: string }[];
    };
    await user.open('work.dsk');
    await user.see('damaged');
    await user.press(`Health ${findings.length}`);
    for (const { message } of findings) await user.see(message);
    await user.press('Repair');
    await user.see('sound');
    user.shell(`diskimg check work.dsk --repair && cmp work.dsk ${await user.receiveDisk()}`);
  },

  'disks: bad files are refused, and the page goes on': async (user) => {
    user.shell(`${MAKE_DISK}
      : >empty.dsk
      head -c 100000 <(seq 100000) >noise.dsk
      gzip -c work.dsk >whole.gz && head -c 2000 whole.gz >cut.dsk.gz
      zip -q -0 flipped.zip work.dsk && printf '?' | dd of=flipped.zip bs=1 seek=99999 conv=notrunc
      xz -k work.dsk`);
    await user.give(
      'Open files',
      'empty.dsk',
      'noise.dsk',
      'cut.dsk.gz',
      'flipped.zip',
      'work.dsk.xz',
    );
    await user.see('empty.dsk: the file is empty');
    await user.see('cut.dsk: cannot be unpacked');
    await user.see('flipped.zip/work.dsk: cannot be unpacked');
    await user.see('work.dsk.xz: packed with xz');
    await user.see('no FLEX, CP/M or ABC file system found');
    await user.open('work.dsk');
    await user.seeFiles(...FILES);
  },

  'disks: one of a guessed type is changed only once that is named': async (user) => {
    user.shell(`cp ${fromCorpus('cpm/intel-mds-cpm22.dsk')} cpm.dsk && echo text >new.txt`);
    await user.open('cpm.dsk');
    await user.give('Add files', 'new.txt');
    await user.field('Store them').waitFor();
    await user.press('Add');
    await user.page.locator('dialog [role=alert]').waitFor();
    await user.submit('Cancel');
    await user.field('Read as').selectOption('guess');
    await user.see('read as the type guess');
    await user.give('Add files', 'new.txt');
    await user.field('Store them').selectOption('text');
    await user.submit('Add');
    assert.equal(user.shell(`diskimg cat ${await user.receiveDisk()} new.txt --text`), 'text\n');
  },

  'disks: reads real ones, and a KryoFlux capture, as the programs do': async (user) => {
    for (const path of [
      'abc/ufd-subdirs-640k.dsk',
      'containers/tiko401-400k.td0',
      'flex/coco-f502msa.dmk',
    ]) {
      const name = user.shell(`cp ${fromCorpus(path)} . && basename ${path}`).trim();
      await user.open(name);
      user.shell(`unzip -q ${await user.receive('Download all')} -d page-${name}
        diskimg get ${name} -C programs-${name} && find programs-${name} -type d -empty -delete
        diff -r page-${name} programs-${name}`);
    }
    user.shell(`mkdir set && tar -xf ${fromCorpus('flux/pc360.tar.xz')} -C set
      find set -name '*0[01].[01].raw' | zip -q -0 set.zip -@`);
    await user.give('Open files', 'set.zip');
    await user.see('kryoflux');
    assert.equal(await user.page.locator('aside strong').count(), 4);
    user.shell(`diskimg diff --sectors set.zip ${await user.receiveDisk('imd')}`);
  },
};
